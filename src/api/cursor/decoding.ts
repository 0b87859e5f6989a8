import type { BSON, Document } from "mongodb";
import type { Context } from "../context.ts";

const DECODING_OPTIONS = [
  "bsonRegExp",
  "fieldsAsRaw",
  "promoteBuffers",
  "promoteLongs",
  "promoteValues",
  "raw",
  "useBigInt64",
];

/** Picks the options by which a read asks for other types than the shell's, if it has any. */
export function decodingIn(options: Document): BSON.DeserializeOptions | undefined {
  const given = DECODING_OPTIONS.filter((name) => name in options);
  return given.length === 0 ? undefined : Object.fromEntries(given.map((name) => [name, options[name]]));
}

/** Whether the one document that an operation with these options gives is to be handed over undecoded. */
export function wantsRawDocument(context: Context, options: Document): boolean {
  return context.takesRawDocuments && options.explain === undefined && decodingIn(options) === undefined;
}
