import { MongoshInvalidInputError } from "./errors.ts";

/** Turns the bytes of a script into its text. Bytes that are not of the encoding are an error, never a `?`. */
export function decodeScript(bytes: Uint8Array, name: string, encoding = "utf-8"): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new MongoshInvalidInputError(
      `${name} is not valid ${encoding}: name its encoding with --encoding`,
      undefined,
      {
        cause,
      },
    );
  }
}
