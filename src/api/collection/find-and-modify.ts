import type { Document, FindOneAndDeleteOptions, FindOneAndReplaceOptions, FindOneAndUpdateOptions } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { requireArguments } from "../arguments.ts";
import { convertOptions, crudOptions } from "../crud-options.ts";
import { hasOperators, withPlainOperators } from "../crud-documents.ts";
import { optionalFields } from "../documents.ts";
import type { Stored } from "../results.ts";
import { preparedOperators, type Update } from "../updates.ts";
import type { WithBareConcern } from "../write-concern.ts";
import { CollectionChanges } from "./changes.ts";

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

/** The methods of `Collection` that change one document and give it back. */
export abstract class CollectionFindAndModify<Schema extends Document> extends CollectionChanges<Schema> {
  /** Deletes the first document that matches, and gives it, or null. */
  async findOneAndDelete(
    filter: Document,
    options?: ModifyOptions<FindOneAndDeleteOptions>,
  ): Promise<Stored<Schema> | null> {
    requireArguments("findOneAndDelete", { filter });
    return await this.driver.findOneAndDelete(filter, this.#options("findOneAndDelete", options)) as
      | Stored<Schema>
      | null;
  }

  /** Replaces the first document that matches, and gives it as it was before, or after. */
  async findOneAndReplace(
    filter: Document,
    replacement: Document,
    options?: ModifyOptions<FindOneAndReplaceOptions>,
  ): Promise<Stored<Schema> | null> {
    requireArguments("findOneAndReplace", { filter, replacement });
    const plain = withPlainOperators(replacement);
    const chosen = this.#options("findOneAndReplace", options);
    return await this.driver.findOneAndReplace(filter, plain, chosen) as Stored<Schema> | null;
  }

  /** Updates the first document that matches, and gives it as it was before, or after. */
  async findOneAndUpdate(
    filter: Document,
    update: Update,
    options?: ModifyOptions<FindOneAndUpdateOptions>,
  ): Promise<Stored<Schema> | null> {
    requireArguments("findOneAndUpdate", { filter });
    const operators = preparedOperators(this[SCOPE].context, "findOneAndUpdate", update);
    const chosen = this.#options("findOneAndUpdate", options);
    return await this.driver.findOneAndUpdate(filter, operators, chosen) as Stored<Schema> | null;
  }

  /** Updates, replaces or deletes the first document that matches, and gives it. */
  async findAndModify(given: FindAndModifySpec): Promise<Stored<Schema> | null> {
    const spec = optionalFields("findAndModify", "options", given);
    if (spec.query === undefined) {
      throw new MongoshInvalidInputError('findAndModify() needs a "query". To match any document, give query: {}');
    }
    const { query: _, update, remove, fields, ...rest } = convertOptions(this[SCOPE].context, spec);
    if (Boolean(remove) === (update !== undefined)) {
      throw new MongoshInvalidInputError('findAndModify() needs either "update" or "remove: true", and not both');
    }
    if (fields !== undefined && rest.projection !== undefined) {
      throw new MongoshInvalidInputError('findAndModify() takes either "fields" or "projection", and not both');
    }
    const options = { projection: fields, ...rest };
    if (update === undefined) return await this.findOneAndDelete(spec.query, options);
    return await this[hasOperators(update) ? "findOneAndUpdate" : "findOneAndReplace"](spec.query, update, options);
  }

  #options(method: string, given?: ModifyOptions<FindOneAndUpdateOptions>): FindOneAndUpdateOptions {
    const options = crudOptions(this[SCOPE], method, given);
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
}
