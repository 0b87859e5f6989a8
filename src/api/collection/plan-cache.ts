import type { Document } from "mongodb";
import { MongoshDeprecatedError } from "../../base/errors.ts";
import { ApiObject, DESCRIBE, DRIVER, SCOPE } from "../api-object.ts";
import type { AnyCollection } from "./collection.ts";
import { diagnosticOptions } from "../commands.ts";
import { requireArray } from "../arguments/checks.ts";
import { warnOfNumberLikeKeys } from "../arguments/key-order.ts";

/** The query plans that the server remembers for a collection. */
export class PlanCache extends ApiObject {
  readonly #collection: AnyCollection;

  constructor(collection: AnyCollection) {
    super();
    this.#collection = collection;
  }

  /** Gives the cached plans, passed through a pipeline if one is given. */
  async list(pipeline: Document[] = []): Promise<Document[]> {
    requireArray("list", "pipeline", pipeline);
    const options = diagnosticOptions(this.#collection[SCOPE]);
    return await this.#collection[DRIVER].aggregate([{ $planCacheStats: {} }, ...pipeline], options).toArray();
  }

  /** Forgets all plans. */
  async clear(): Promise<Document> {
    return await this.#collection.runCommand("planCacheClear");
  }

  /** Forgets the plans for one shape of query. */
  async clearPlansByQuery(query: Document, projection?: Document, sort?: Document): Promise<Document> {
    warnOfNumberLikeKeys(this.#collection[SCOPE].context, sort);
    const shape = { query, ...projection && { projection }, ...sort && { sort } };
    return await this.#collection.runCommand("planCacheClear", shape);
  }

  /** Throws: MongoDB 4.4 removed it. */
  getPlansByQuery(): never {
    throw new MongoshDeprecatedError("PlanCache.getPlansByQuery() was removed in MongoDB 4.4. Use list() instead");
  }

  /** Throws: MongoDB 4.4 removed it. */
  listQueryShapes(): never {
    throw new MongoshDeprecatedError("PlanCache.listQueryShapes() was removed in MongoDB 4.4. Use list() instead");
  }

  override [DESCRIBE](): string {
    return `PlanCache for collection ${this.#collection.getName()}.`;
  }
}
