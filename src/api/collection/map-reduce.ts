import type { Code, Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { requireArguments } from "../arguments.ts";
import { optionalFields } from "../documents.ts";

/** JavaScript for the server to run: a function, or its text. */
export type ServerFunction = string | Code | ((...args: never[]) => unknown);

const ARROW_FUNCTION = /^\s*(\([^)]*\)|[\w$]+)\s*=>/;

/** The server takes an arrow function for an expression, and would give the function itself as each result. */
function callable(code: ServerFunction): ServerFunction {
  const text = typeof code === "object" ? code?.code : String(code);
  return ARROW_FUNCTION.test(text) ? `function () { return (${text}\n).apply(this, arguments); }` : code;
}

/** The `mapReduce` command for the arguments of `mapReduce()`. A string in place of the options names the output. */
export function mapReduceCommand(
  collection: string,
  map: ServerFunction,
  reduce: ServerFunction,
  optionsOrOut: Document | string,
): Document {
  requireArguments("mapReduce", { map, reduce, options: optionsOrOut });
  const options = typeof optionsOrOut === "string"
    ? { out: optionsOrOut }
    : optionalFields("mapReduce", "options", optionsOrOut);
  if (options.out === undefined) {
    throw new MongoshInvalidInputError(`mapReduce() needs the option "out": a collection's name, or { inline: 1 }`);
  }
  const finalize = options.finalize && { finalize: callable(options.finalize) };
  return { mapReduce: collection, map: callable(map), reduce: callable(reduce), ...options, ...finalize };
}
