// What the write methods give back. The fields, and their order, are mongosh's.
import type * as Driver from "mongodb";
import { ShellResult } from "../protocol/results.ts";

/** The `_id`s of documents, keyed by their places in the list that was sent. */
export type IdsByPlace<Id = unknown> = Record<number, Id>;

/** The type of a document's `_id`: the one that its type declares, or else the one that an insert makes. */
export type IdOf<Schema> = Schema extends unknown
  ? "_id" extends keyof Schema ? Exclude<Schema["_id"], undefined> : Driver.ObjectId
  : never;

/** A document as it is read back. */
export type Stored<Schema> = Schema & { _id: IdOf<Schema> };

/** The result of `insertOne()`. */
export class InsertOneResult<Id = unknown> extends ShellResult {
  readonly acknowledged: boolean;
  readonly insertedId: Id;

  constructor(result: { acknowledged: boolean; insertedId: Id }) {
    super();
    this.acknowledged = result.acknowledged;
    this.insertedId = result.insertedId;
  }
}

/** The result of `insertMany()`. */
export class InsertManyResult<Id = unknown> extends ShellResult {
  readonly acknowledged: boolean;
  readonly insertedIds: IdsByPlace<Id>;

  constructor(result: { acknowledged: boolean; insertedIds: IdsByPlace<Id> }) {
    super();
    this.acknowledged = result.acknowledged;
    this.insertedIds = result.insertedIds;
  }
}

/** The result of an update or a replacement. */
export class UpdateResult extends ShellResult {
  readonly acknowledged: boolean;
  /** The `_id` of the document that an upsert made, or null. */
  readonly insertedId: unknown;
  readonly matchedCount: number;
  readonly modifiedCount: number;
  readonly upsertedCount: number;

  constructor(result: Driver.UpdateResult) {
    super();
    this.acknowledged = result.acknowledged;
    this.insertedId = result.upsertedId;
    this.matchedCount = result.matchedCount;
    this.modifiedCount = result.modifiedCount;
    this.upsertedCount = result.upsertedCount;
  }
}

/** The result of a deletion. */
export class DeleteResult extends ShellResult {
  readonly acknowledged: boolean;
  readonly deletedCount: number;

  constructor(result: Driver.DeleteResult) {
    super();
    this.acknowledged = result.acknowledged;
    this.deletedCount = result.deletedCount;
  }
}

/** The result of `Collection.bulkWrite()` and `Bulk.execute()`. */
export class BulkWriteResult extends ShellResult {
  readonly acknowledged: boolean;
  readonly insertedCount: number;
  readonly insertedIds: IdsByPlace;
  readonly matchedCount: number;
  readonly modifiedCount: number;
  readonly deletedCount: number;
  readonly upsertedCount: number;
  readonly upsertedIds: IdsByPlace;

  constructor(result: Driver.BulkWriteResult, acknowledged: boolean = true) {
    super();
    this.acknowledged = acknowledged;
    this.insertedCount = result.insertedCount;
    this.insertedIds = result.insertedIds;
    this.matchedCount = result.matchedCount;
    this.modifiedCount = result.modifiedCount;
    this.deletedCount = result.deletedCount;
    this.upsertedCount = result.upsertedCount;
    this.upsertedIds = result.upsertedIds;
  }
}
