import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { sendWrite } from "../commands.ts";
import { optionalFields, requireArray, requireDocument } from "../documents.ts";
import { warnOfNumberLikeKeys } from "../key-order.ts";
import { type IndexKeys, indexSpecs } from "./index-spec.ts";
import { CollectionWatching } from "./watching.ts";

/** How many members must have built an index before it is ready: a count, "majority", "votingMembers" or a tag. */
export type CommitQuorum = number | string;

/** The methods of `Collection` that build, list, hide and drop indexes. */
export abstract class CollectionIndexes extends CollectionWatching {
  /** Builds an index unless it exists, and gives its name. */
  async createIndex(keys: IndexKeys, options?: Document, commitQuorum?: CommitQuorum): Promise<string> {
    return (await this.#build("createIndex", [keys], options, commitQuorum))[0];
  }

  /** Builds several indexes with the same options, and gives their names. */
  async createIndexes(keyPatterns: IndexKeys[], options?: Document, commitQuorum?: CommitQuorum): Promise<string[]> {
    requireArray("createIndexes", "keyPatterns", keyPatterns);
    return await this.#build("createIndexes", keyPatterns, options, commitQuorum);
  }

  /** Does what `createIndex` does, and gives the name in an array. */
  async ensureIndex(keys: IndexKeys, options?: Document, commitQuorum?: CommitQuorum): Promise<string[]> {
    return await this.#build("ensureIndex", [keys], options, commitQuorum);
  }

  /** Describes each index. */
  async getIndexes(): Promise<Document[]> {
    return await this.driver.listIndexes(this[SCOPE].options({})).toArray();
  }

  /** Another name for `getIndexes`. */
  async getIndexSpecs(): Promise<Document[]> {
    return await this.getIndexes();
  }

  /** Another name for `getIndexes`. */
  async getIndices(): Promise<Document[]> {
    return await this.getIndexes();
  }

  /** Gives the key pattern of each index. */
  async getIndexKeys(): Promise<Document[]> {
    return (await this.getIndexes()).map(({ key }) => key);
  }

  /** Drops one index, given by its name or its keys. */
  async dropIndex(index: string | IndexKeys): Promise<Document> {
    requireType("dropIndex", "index", index, "string", "object");
    if (index === "*" || index === null || Array.isArray(index)) {
      throw new MongoshInvalidInputError("dropIndex() takes one index's name or keys. For more, use dropIndexes()");
    }
    return await this.dropIndexes(index);
  }

  /** Drops the given indexes, or else all but that of `_id`. */
  async dropIndexes(indexes: string | string[] | IndexKeys = "*"): Promise<Document> {
    warnOfNumberLikeKeys(this[SCOPE].context, indexes);
    return await this.getDB().runCommand({ dropIndexes: this.getName(), index: indexes });
  }

  /** Keeps an index up to date, but out of the query planner's sight. */
  async hideIndex(index: string | IndexKeys): Promise<Document> {
    return await this.#setHidden(index, true);
  }

  /** Lets the query planner use a hidden index again. */
  async unhideIndex(index: string | IndexKeys): Promise<Document> {
    return await this.#setHidden(index, false);
  }

  /** Drops all indexes and builds them again. Only a standalone server allows it. */
  async reIndex(): Promise<Document> {
    return await this.getDB().runCommand({ reIndex: this.getName() });
  }

  async #build(method: string, patterns: IndexKeys[], given?: Document, quorum?: CommitQuorum): Promise<string[]> {
    for (const keys of patterns) requireDocument(method, "keys", keys);
    const scope = this[SCOPE];
    const { indexes, commandOptions } = indexSpecs(scope.context, patterns, optionalFields(method, "options", given));
    if (quorum !== undefined) commandOptions.commitQuorum = quorum;
    await sendWrite(scope, this.getDB().getName(), { createIndexes: this.getName(), indexes }, commandOptions);
    return indexes.map(({ name }) => name);
  }

  async #setHidden(index: string | IndexKeys, hidden: boolean): Promise<Document> {
    warnOfNumberLikeKeys(this[SCOPE].context, index);
    const which = typeof index === "string" ? { name: index } : { keyPattern: index };
    return await this.getDB().runCommand({ collMod: this.getName(), index: { ...which, hidden } });
  }
}
