// What the write methods give back. The fields, and their order, are mongosh's.
import type * as Driver from "mongodb";
import { ShellResult } from "../protocol/results.ts";

/** The `_id`s of documents, keyed by their indexes in the list that was sent. */
export type IdsByIndex<Id = unknown> = Record<number, Id>;

/** The type of a document's `_id`: the one that its type declares, or else the one that an insert makes. */
export type IdOf<Schema> = Schema extends unknown
  ? "_id" extends keyof Schema ? Exclude<Schema["_id"], undefined> : Driver.ObjectId
  : never;

/** A document as it is read back. */
export type Stored<Schema> = Schema & { _id: IdOf<Schema> };

/** The result of `insertOne()`. */
export class InsertOneResult<Id = unknown> extends ShellResult {
  /** False with `w: 0`, where the server does not say what it did. */
  readonly acknowledged: boolean;
  /** The `_id` of the new document. */
  readonly insertedId: Id;

  /** @internal */
  constructor(result: { acknowledged: boolean; insertedId: Id }) {
    super();
    this.acknowledged = result.acknowledged;
    this.insertedId = result.insertedId;
  }
}

/** The result of `insertMany()`. */
export class InsertManyResult<Id = unknown> extends ShellResult {
  /** False with `w: 0`, where the server does not say what it did. */
  readonly acknowledged: boolean;
  /** The `_id` of each new document, by its index in the list. */
  readonly insertedIds: IdsByIndex<Id>;

  /** @internal */
  constructor(result: { acknowledged: boolean; insertedIds: IdsByIndex<Id> }) {
    super();
    this.acknowledged = result.acknowledged;
    this.insertedIds = result.insertedIds;
  }
}

/** The result of an update or a replacement. */
export class UpdateResult extends ShellResult {
  /** False with `w: 0`, where the server does not say what it did. */
  readonly acknowledged: boolean;
  /** The `_id` of the document that an upsert made, or null. */
  readonly insertedId: unknown;
  /** How many documents the filter found. */
  readonly matchedCount: number;
  /** How many of those were changed. */
  readonly modifiedCount: number;
  /** How many documents an upsert made. */
  readonly upsertedCount: number;

  /** @internal */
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
  /** False with `w: 0`, where the server does not say what it did. */
  readonly acknowledged: boolean;
  /** How many documents were deleted. */
  readonly deletedCount: number;

  /** @internal */
  constructor(result: Driver.DeleteResult) {
    super();
    this.acknowledged = result.acknowledged;
    this.deletedCount = result.deletedCount;
  }
}

/** The result of `Collection.bulkWrite()` and `Bulk.execute()`. */
export class BulkWriteResult extends ShellResult {
  /** False with `w: 0`, where the server does not say what it did. */
  readonly acknowledged: boolean;
  /** How many documents were inserted. */
  readonly insertedCount: number;
  /** The `_id` of each new document, by its index in the list. */
  readonly insertedIds: IdsByIndex;
  /** How many documents the filter found. */
  readonly matchedCount: number;
  /** How many of those were changed. */
  readonly modifiedCount: number;
  /** How many documents were deleted. */
  readonly deletedCount: number;
  /** How many documents an upsert made. */
  readonly upsertedCount: number;
  /** The `_id` of each document that an upsert made, by the index of that write. */
  readonly upsertedIds: IdsByIndex;

  /** @internal */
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
