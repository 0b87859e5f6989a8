// The arguments of the methods that change one document and give it back.
import type { Document, FindOneAndUpdateOptions } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { hasOperators, type Update } from "../arguments/documents.ts";
import { convertOptions, crudOptions } from "../arguments/options.ts";
import { optionalFields } from "../arguments/checks.ts";
import type { Stored } from "../results.ts";
import type { WithBareConcern } from "../arguments/concerns.ts";
import type { AnyCollection, Collection } from "./collection.ts";

/** The driver's options, and the shell's other ways to ask for the document as it is after the change. */
export type ModifyOptions<DriverOptions> =
  & WithBareConcern<Omit<DriverOptions, "includeResultMetadata">>
  & { returnNewDocument?: boolean; returnOriginal?: boolean; new?: boolean };

/** The argument of `findAndModify()`. */
export type FindAndModifySpec = ModifyOptions<FindOneAndUpdateOptions> & {
  query: Document;
  update?: Update;
  remove?: boolean;
  fields?: Document;
};

export function modifyOptions(
  collection: AnyCollection,
  method: string,
  given?: ModifyOptions<FindOneAndUpdateOptions>,
): FindOneAndUpdateOptions {
  const options = crudOptions(collection[SCOPE], method, given);
  const wantsNew = options.returnOriginal === undefined
    ? options.returnNewDocument ?? options.new
    : !options.returnOriginal;
  const { returnDocument = wantsNew ? "after" : "before" } = options;
  if (returnDocument !== "before" && returnDocument !== "after") {
    throw new MongoshInvalidInputError(`The option "returnDocument" of ${method}() must be "before" or "after"`);
  }
  // An explanation is the whole reply, of which the driver would otherwise give only the missing `value`.
  return { ...options, returnDocument, includeResultMetadata: options.explain !== undefined };
}

export async function findAndModify<Schema extends Document>(
  collection: Collection<Schema>,
  given: FindAndModifySpec,
): Promise<Stored<Schema> | null> {
  const spec = optionalFields("findAndModify", "options", given);
  if (spec.query === undefined) {
    throw new MongoshInvalidInputError('findAndModify() needs a "query". To match any document, give query: {}');
  }
  const { query: _, update, remove, fields, ...rest } = convertOptions(collection[SCOPE].context, spec);
  if (Boolean(remove) === (update !== undefined)) {
    throw new MongoshInvalidInputError('findAndModify() needs either "update" or "remove: true", and not both');
  }
  if (fields !== undefined && rest.projection !== undefined) {
    throw new MongoshInvalidInputError('findAndModify() takes either "fields" or "projection", and not both');
  }
  const options = { projection: fields, ...rest };
  if (update === undefined) return await collection.findOneAndDelete(spec.query, options);
  return await collection[hasOperators(update) ? "findOneAndUpdate" : "findOneAndReplace"](spec.query, update, options);
}
