import type { CollationOptions, Document, FindOperators, Hint, UpdateOptions } from "mongodb";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { requireArguments } from "../arguments/checks.ts";
import { convertOptions } from "../arguments/options.ts";
import { preparedOperators, preparedUpdate, type Update, withPlainOperators } from "../arguments/documents.ts";
import type { Bulk } from "./bulk.ts";

/** The result of `Bulk.find()`: a filter that waits for its update or deletion. */
export class BulkFindOp extends ApiObject {
  readonly #bulk: Bulk;
  readonly #find: () => FindOperators;
  // Kept here until the write is added: the driver has room for one unfinished write at a time.
  readonly #options: Pick<UpdateOptions, "arrayFilters" | "collation" | "hint" | "upsert"> = {};

  constructor(bulk: Bulk, find: () => FindOperators) {
    super();
    this.#bulk = bulk;
    this.#find = find;
  }

  /** Chooses the array elements that `$[name]` stands for in the update. */
  arrayFilters(arrayFilters: Document[]): this {
    return this.#set({ arrayFilters });
  }

  /** Sets the rules by which strings are compared. */
  collation(collation: CollationOptions): this {
    return this.#set({ collation });
  }

  /** Forces an index, given by its name or its keys. */
  hint(hint: Hint): this {
    requireArguments("hint", { hint });
    return this.#set({ hint });
  }

  /** Makes the update or replacement insert a document if none matches. */
  upsert(): this {
    return this.#set({ upsert: true });
  }

  /** Adds the deletion of every match. */
  delete(): Bulk {
    return this.#add((found) => found.delete());
  }

  /** Adds the deletion of the first match. */
  deleteOne(): Bulk {
    return this.#add((found) => found.deleteOne());
  }

  /** @deprecated Use `delete`. */
  remove(): Bulk {
    return this.delete();
  }

  /** @deprecated Use `deleteOne`. */
  removeOne(): Bulk {
    return this.deleteOne();
  }

  /** Adds the replacement of the first match. */
  replaceOne(replacement: Document): Bulk {
    requireArguments("replaceOne", { replacement });
    return this.#add((found) => found.replaceOne(withPlainOperators(replacement)));
  }

  /** Adds an update of every match. */
  update(update: Update): Bulk {
    requireArguments("update", { update });
    return this.#add((found) => found.update(preparedUpdate(this.#bulk[SCOPE].context, update)));
  }

  /** Adds an update of the first match. */
  updateOne(update: Update): Bulk {
    requireArguments("updateOne", { update });
    return this.#add((found) => found.updateOne(preparedOperators(this.#bulk[SCOPE].context, "updateOne", update)));
  }

  override [DESCRIBE](): string {
    return "BulkFindOp";
  }

  #set(options: UpdateOptions): this {
    Object.assign(this.#options, convertOptions(this.#bulk[SCOPE].context, options));
    return this;
  }

  #add(write: (found: FindOperators) => unknown): Bulk {
    const found = this.#find();
    const { arrayFilters, collation, hint, upsert } = this.#options;
    if (arrayFilters) found.arrayFilters(arrayFilters);
    if (collation) found.collation(collation);
    if (hint) found.hint(hint);
    if (upsert) found.upsert();
    write(found);
    return this.#bulk;
  }
}
