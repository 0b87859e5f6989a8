// Drops a collection, and sends the commands that take its name.
import type { Code, Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { DEPRECATION } from "../../base/warnings.ts";
import { DRIVER, SCOPE } from "../api-object.ts";
import { optionalFields, requireArguments, requireType } from "../arguments/checks.ts";
import { isServerError, sendRead, sendWrite, ServerCode } from "../commands.ts";
import { verbosityName } from "../arguments/verbosity.ts";
import { reviewTogether } from "../guards/guards.ts";
import { withWriteConcern } from "../arguments/concerns.ts";
import type { AnyCollection } from "./collection.ts";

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

async function encryptedFieldsOf(collection: AnyCollection): Promise<Document | undefined> {
  const configured = collection[SCOPE].connection.client.options.autoEncryption?.encryptedFieldsMap
    ?.[collection.getFullName()];
  try {
    return configured ?? (await collection.exists())?.options?.encryptedFields;
  } catch (error) {
    // The right to drop a collection does not include that to list it.
    if (isServerError(error, ServerCode.Unauthorized)) return undefined;
    throw error;
  }
}

export async function dropCollection(collection: AnyCollection, options?: Document): Promise<boolean> {
  const scope = collection[SCOPE];
  const { encryptedFields: given, ...rest } = optionalFields("drop", "options", options);
  const encryptedFields = given ?? await encryptedFieldsOf(collection);
  if (encryptedFields) {
    const all = scope.options({ ...withWriteConcern(rest), encryptedFields });
    const drop = { drop: collection.getName() };
    // The driver knows the collections that hold the state of queryable encryption, and drops them first.
    return await collection[DRIVER].drop(
      await reviewTogether(scope.connection, collection.getDB().getName(), [drop], all),
    );
  }
  try {
    await sendWrite(scope, collection.getDB().getName(), { drop: collection.getName() }, scope.options(rest));
    return true;
  } catch (error) {
    if (isServerError(error, ServerCode.NamespaceNotFound)) return false;
    throw error;
  }
}

export async function runCollectionCommand(
  collection: AnyCollection,
  command: string | Document,
  fields?: Document,
): Promise<Document> {
  requireType("runCommand", "command", command, "string", "object");
  if (typeof command !== "string") {
    if (fields === undefined) return await collection.getDB().runCommand(command);
    throw new MongoshInvalidInputError("runCommand() takes further fields only after the name of a command");
  }
  const rest = optionalFields("runCommand", "fields", fields);
  if (Object.hasOwn(rest, command)) {
    throw new MongoshInvalidInputError(
      `runCommand() sets "${command}" to this collection: leave it out of the fields`,
    );
  }
  return await collection.getDB().runCommand({ [command]: collection.getName(), ...rest });
}

export async function mapReduce(
  collection: AnyCollection,
  map: ServerFunction,
  reduce: ServerFunction,
  optionsOrOut: Document | string,
): Promise<Document> {
  const { explain, ...command } = mapReduceCommand(collection.getName(), map, reduce, optionsOrOut);
  collection[SCOPE].context.warn("Collection.mapReduce() is deprecated. Use aggregate() instead.", DEPRECATION);
  const database = collection.getDB();
  if (explain) return await database.runCommand({ explain: command, verbosity: verbosityName(explain) });
  if (command.out?.inline) return await sendRead(collection[SCOPE], database.getName(), command);
  return await database.runCommand(withWriteConcern(command));
}
