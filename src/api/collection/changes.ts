import type * as Driver from "mongodb";
import type { DeleteOptions, Document, ReplaceOptions, Sort, UpdateOptions } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { SCOPE } from "../api-object.ts";
import { requireArguments } from "../arguments.ts";
import { crudOptions, warnOfSortedDeletion } from "../crud-options.ts";
import { hasOperators, idOf, plainFields, withPlainOperators } from "../crud-documents.ts";
import { requireDocument } from "../documents.ts";
import { DeleteResult, type InsertOneResult, UpdateResult } from "../results.ts";
import { preparedOperators, type Update } from "../updates.ts";
import type { WithBareConcern } from "../write-concern.ts";
import { CollectionInserts } from "./inserts.ts";

/** The options of `update()`. */
export type LegacyUpdateOptions = WithBareConcern<UpdateOptions> & { multi?: boolean };

/** The options of `remove()`. */
export type RemoveOptions = WithBareConcern<DeleteOptions> & { justOne?: boolean };

/** With the option `explain`, the driver's reply is the explanation, and is given back as it is. */
function resultOf<Reply, Result>(Class: new (reply: Reply) => Result, reply: Reply, options: Document): Result {
  return options.explain === undefined ? new Class(reply) : reply as unknown as Result;
}

/** The methods of `Collection` that update, replace or delete documents. */
export abstract class CollectionChanges<Schema extends Document> extends CollectionInserts<Schema> {
  /** Updates the first document that matches. */
  async updateOne(
    filter: Document,
    update: Update,
    options?: WithBareConcern<UpdateOptions> & { sort?: Sort },
  ): Promise<UpdateResult> {
    return await this.#update("updateOne", filter, update, options);
  }

  /** Updates every document that matches. */
  async updateMany(filter: Document, update: Update, options?: WithBareConcern<UpdateOptions>): Promise<UpdateResult> {
    return await this.#update("updateMany", filter, update, options);
  }

  /** Replaces the first document that matches, keeping its `_id`. */
  async replaceOne(
    filter: Document,
    replacement: Document,
    options?: WithBareConcern<ReplaceOptions>,
  ): Promise<UpdateResult> {
    requireArguments("replaceOne", { filter, replacement });
    const driverOptions = crudOptions(this[SCOPE], "replaceOne", options);
    const reply = await this.driver.replaceOne(filter, withPlainOperators(replacement), driverOptions);
    return new UpdateResult(reply as Driver.UpdateResult);
  }

  /**
   * Also takes the old shell's form, `update(filter, update, upsert, multi)`, in which it can replace a document.
   *
   * @deprecated Use `updateOne`, `updateMany` or `replaceOne`.
   */
  async update(
    filter: Document,
    update: Update,
    optionsOrUpsert?: LegacyUpdateOptions | boolean,
    isMulti?: boolean,
  ): Promise<UpdateResult> {
    this.warnOfDeprecation("update", "updateOne(), updateMany() or replaceOne()");
    requireArguments("update", { filter, update });
    const hasOptions = isDocument(optionsOrUpsert);
    if (hasOptions && isMulti) {
      throw new MongoshInvalidInputError("update() takes no argument after its options: put multi: true among them");
    }
    const given = hasOptions ? optionsOrUpsert : { upsert: optionsOrUpsert, multi: isMulti };
    const { multi, ...options } = crudOptions(this[SCOPE], "update", given as LegacyUpdateOptions);
    const isOldForm = !hasOptions && (options.upsert !== undefined || multi !== undefined);
    if (isOldForm && !multi && isDocument(update) && !hasOperators(update)) {
      return await this.replaceOne(filter, update, options);
    }
    return await this.#update(multi ? "updateMany" : "updateOne", filter, update, options, "update");
  }

  /**
   * Inserts a document, or replaces the one that has its `_id`, as the old shell did.
   *
   * @deprecated Use `insertOne`, or `replaceOne` with `upsert`.
   */
  async save(document: Schema, options?: WithBareConcern<ReplaceOptions>): Promise<InsertOneResult | UpdateResult> {
    requireDocument("save", "document", document);
    const _id = idOf(document);
    if (_id === undefined) return await this.insertOne(document, options);
    // Without $eq, an `_id` that looks like an operator would match other documents.
    return await this.replaceOne({ _id: { $eq: _id } }, document, { ...plainFields(options), upsert: true });
  }

  /** Deletes the first document that matches. */
  async deleteOne(filter: Document, options?: WithBareConcern<DeleteOptions>): Promise<DeleteResult> {
    return await this.#delete("deleteOne", filter, options);
  }

  /** Deletes every document that matches. */
  async deleteMany(filter: Document, options?: WithBareConcern<DeleteOptions>): Promise<DeleteResult> {
    return await this.#delete("deleteMany", filter, options);
  }

  /** @deprecated Use `deleteOne` or `deleteMany`. */
  async remove(filter: Document, optionsOrJustOne?: RemoveOptions | boolean): Promise<DeleteResult> {
    this.warnOfDeprecation("remove", "deleteOne() or deleteMany()");
    requireArguments("remove", { filter });
    const given = isDocument(optionsOrJustOne) ? optionsOrJustOne : { justOne: optionsOrJustOne };
    const { justOne, ...options } = crudOptions(this[SCOPE], "remove", given as RemoveOptions);
    return await this.#delete(justOne ? "deleteOne" : "deleteMany", filter, options);
  }

  async #update(
    method: "updateOne" | "updateMany",
    filter: Document,
    update: Update,
    given: UpdateOptions | undefined,
    calledAs: string = method,
  ): Promise<UpdateResult> {
    requireArguments(calledAs, { filter });
    const operators = preparedOperators(this[SCOPE].context, calledAs, update);
    const options = crudOptions(this[SCOPE], calledAs, given);
    return resultOf(UpdateResult, await this.driver[method](filter, operators, options), options);
  }

  async #delete(method: "deleteOne" | "deleteMany", filter: Document, given?: DeleteOptions): Promise<DeleteResult> {
    requireArguments(method, { filter });
    const options = crudOptions(this[SCOPE], method, given);
    if (method === "deleteOne") warnOfSortedDeletion(this[SCOPE].context, options);
    return resultOf(DeleteResult, await this.driver[method](filter, options), options);
  }
}
