// Has the server hash a value. That takes a pipeline with one document, from any source that the user may read.
import { type Document, type Long, MongoServerError } from "mongodb";
import { MongoshRuntimeError } from "../../base/errors.ts";
import type { Scope } from "../scope.ts";

type Source = [database: string, collection: string | undefined, stages: Document[]];

const SOURCES: Source[] = [
  ["admin", undefined, [{ $documents: [{}] }]],
  // Before MongoDB 5.1 there is no $documents, but a facet gives one document even if its collection has none.
  ["admin", "system.version", [{ $limit: 1 }, { $facet: { unused: [{ $limit: 1 }] } }]],
  // A user who only monitors may not use those, but may have the figures of a collection.
  ["local", "startup_log", [{ $collStats: {} }]],
];

export async function hashedKey(scope: Scope, value: unknown): Promise<Long> {
  const hashing = { $project: { _id: { $toHashedIndexKey: { $literal: value ?? null } } } };
  const refusals: Error[] = [];
  for (const [database, collection, stages] of SOURCES) {
    const db = scope.driverDb(database);
    try {
      const [found] = await (collection ? db.collection(collection) : db).aggregate([...stages, hashing]).toArray();
      return found._id;
    } catch (error) {
      if (!(error instanceof MongoServerError)) throw error;
      refusals.push(error);
    }
  }
  const [cause] = refusals;
  throw new MongoshRuntimeError(`The server did not hash the value: ${cause.message}`, undefined, { cause });
}
