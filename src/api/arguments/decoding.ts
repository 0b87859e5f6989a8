// The driver's options that change how BSON is decoded, such as `promoteLongs`, given for one read or in the URI.
import { type BSON, type Document, MongoParseError } from "mongodb";
import type { Target } from "../connecting/target.ts";
import { optionOf, parseUri } from "../connecting/uri.ts";
import type { Context } from "../context.ts";

/** The methods that give the user's own documents or values. The shell's other reads rely on plain numbers. */
const GIVES_DATA = /^(?:find|findOneAnd\w+|aggregate|distinct|watch)$/;

/**
 * The driver's client always gets these, whatever the URI says. The URI's own are added to each read of the user's
 * data.
 */
export const SHELL_DECODING = {
  bsonRegExp: false,
  promoteBuffers: false,
  promoteLongs: false,
  promoteValues: true,
  raw: false,
  useBigInt64: false,
} as const;

const FLAGS = Object.keys(SHELL_DECODING);
const DECODING_OPTIONS = [...FLAGS, "fieldsAsRaw"];

/** The decoding options of an address, or of the options beside it. */
export function decodingOfTarget({ uri, options }: Target): Document {
  const url = parseUri(uri);
  const given = FLAGS.map((name) => [name, optionOf(url, options, name)]).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => {
    if (`${value}` === "true" || `${value}` === "false") return [name, `${value}` === "true"];
    throw new MongoParseError(`The option "${name}" of the connection string must be true or false`);
  }));
}

/** Adds the connection's decoding options to those of a method that gives data, unless it is only explained. */
export function withDecoding<Options extends Document>(decoding: Document, method: string, options: Options): Options {
  if (!GIVES_DATA.test(method) || options.explain !== undefined) return options;
  const { raw, ...types } = decoding;
  // `raw` is passed only to these two: for the others, the driver must itself decode the reply or the resume token.
  return { ...raw && (method === "find" || method === "aggregate") ? decoding : types, ...options };
}

/** Picks the options by which a read asks for other types than the shell's, if it has any. */
export function decodingIn(options: Document): BSON.DeserializeOptions | undefined {
  const given = DECODING_OPTIONS.filter((name) => name in options);
  return given.length === 0 ? undefined : Object.fromEntries(given.map((name) => [name, options[name]]));
}

/** Whether the one document that an operation with these options gives is to be handed over undecoded. */
export function wantsRawDocument(context: Context, options: Document): boolean {
  return context.takesRawDocuments && options.explain === undefined && decodingIn(options) === undefined;
}
