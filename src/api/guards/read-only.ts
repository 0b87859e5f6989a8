import { MongoshRuntimeError } from "../../base/errors.ts";
import type { Command } from "./guards.ts";

/** What --readOnly does with a command that is not known only to read. */
export function refuseChange({ name, argument }: Command): never {
  const what = argument === undefined ? `the command ${name}` : `${name} with ${argument}`;
  throw new MongoshRuntimeError(
    `This shell is read-only, and does not send ${what}: to write, start it without --readOnly, on a connection that is not marked readOnly`,
  );
}
