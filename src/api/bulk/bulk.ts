import {
  type Batch,
  BatchType,
  type BulkOperationBase,
  type Document,
  MongoBatchReExecutionError,
  MongoInvalidArgumentError,
  type WriteConcernSettings,
} from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import type { RecordedWrite } from "../../protocol/messages.ts";
import { ApiObject, DESCRIBE, INTERNAL, SCOPE } from "../api-object.ts";
import { requireArguments } from "../arguments/checks.ts";
import { insertable, kindOf } from "../arguments/documents.ts";
import { crudOptions } from "../arguments/options.ts";
import type { BulkWriteResult } from "../results.ts";
import type { Scope } from "../scope.ts";
import { executeBatches, reviewBatches } from "./batches.ts";
import { BulkFindOp } from "./bulk-find-op.ts";

/** How much a `Bulk` holds. */
export interface BulkCounts {
  nInsertOps: number;
  nUpdateOps: number;
  nRemoveOps: number;
  nBatches: number;
}

/** The operations that one command carried. */
export interface SentBatch {
  /** The index of the first of them among all operations. */
  originalZeroIndex: number;
  /** 1 for inserts, 2 for updates, 3 for deletions. */
  batchType: number;
  operations: Document[];
}

const RECORDED_METHODS: ReadonlySet<string> = new Set([
  ...["insert", "find", "arrayFilters", "collation", "hint", "upsert"],
  ...["delete", "deleteOne", "remove", "removeOne", "replaceOne", "update", "updateOne"],
]);

function replay(target: object, [method, argument]: RecordedWrite[number]): object {
  if (!RECORDED_METHODS.has(method)) throw new MongoshInvalidInputError(`A write of a Bulk cannot call ${method}()`);
  return Reflect.get(target, method).call(target, argument);
}

type BulkInternals = {
  /**
   * Adds the writes that the sandbox's proxy has recorded. `first` numbers the first of them, so that any sent twice
   * are skipped. An invalid write does not keep the later ones out: the first error is thrown at the end.
   */
  addRecorded(first: number, ...writes: RecordedWrite[]): void;
};

/** A list of writes that is built up, then sent in as few commands as can be. */
export class Bulk extends ApiObject {
  readonly [SCOPE]: Scope;
  readonly #driver: BulkOperationBase;
  readonly #namespace: string;
  /** Set by `execute`, after which the driver forgets them. */
  #sent: Batch[] | undefined;
  #recordedCount = 0;

  constructor(scope: Scope, driver: BulkOperationBase, namespace: string) {
    super();
    this[SCOPE] = scope;
    this.#driver = driver;
    this.#namespace = namespace;
  }

  /** Adds the insertion of a document. */
  insert(document: Document): this {
    requireArguments("Bulk.insert", { document });
    this.#forWrite().insert(insertable("Bulk.insert", document));
    return this;
  }

  /** Names the documents that the next update or deletion is for. */
  find(filter: Document): BulkFindOp {
    requireArguments("Bulk.find", { filter });
    if (!filter) throw new MongoInvalidArgumentError(`Bulk.find() needs a filter, not ${kindOf(filter)}`);
    return new BulkFindOp(this, () => this.#forWrite().find(filter));
  }

  /** Sends the writes. It can be done once. */
  async execute(
    writeConcern?: WriteConcernSettings | { writeConcern: WriteConcernSettings },
  ): Promise<BulkWriteResult> {
    const driver = this.#unsent();
    this[SCOPE].context.unexecutedBulks?.delete(driver);
    const given = crudOptions<Document>(this[SCOPE], "Bulk.execute", writeConcern);
    // Marked as sent before awaiting the guards, so that a second `execute()` in the meantime is refused.
    if (driver.length > 0) this.#sent = driver.batches;
    const options = await reviewBatches(this[SCOPE], driver, this.#namespace, given).catch((error) => {
      this.#sent = undefined;
      throw error;
    });
    return await executeBatches(this[SCOPE], driver, options);
  }

  /** Gives the batches that `execute` made of the writes. */
  getOperations(): SentBatch[] {
    if (this.#sent === undefined) {
      throw new MongoshInvalidInputError("getOperations() must come after execute()", "COMMON-10002");
    }
    return this.#sent.map(({ originalZeroIndex, batchType, operations }) => ({
      originalZeroIndex,
      batchType,
      operations,
    }));
  }

  /** Counts the writes of each kind, and their batches. */
  toJSON(): BulkCounts {
    const batches = this.#sent ?? this.#driver.batches;
    const count = (type: BatchType): number =>
      batches.reduce((sum, { batchType, operations }) => sum + (batchType === type ? operations.length : 0), 0);
    return {
      nInsertOps: count(BatchType.INSERT),
      nUpdateOps: count(BatchType.UPDATE),
      nRemoveOps: count(BatchType.DELETE),
      nBatches: batches.length,
    };
  }

  /** Gives the counts as JSON text. */
  override toString(): string {
    return JSON.stringify(this);
  }

  /** @ignore */
  override get [INTERNAL](): BulkInternals {
    return { addRecorded: this.#addRecorded.bind(this) };
  }

  override [DESCRIBE](): BulkCounts {
    return this.toJSON();
  }

  #addRecorded(first: number, ...writes: RecordedWrite[]): void {
    const errors: unknown[] = [];
    for (const calls of writes.slice(this.#recordedCount - first)) {
      this.#recordedCount++;
      try {
        calls.reduce(replay, this);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }

  #forWrite(): BulkOperationBase {
    const driver = this.#unsent();
    this[SCOPE].context.unexecutedBulks?.set(driver, this.#namespace);
    return driver;
  }

  #unsent(): BulkOperationBase {
    if (this.#sent === undefined) return this.#driver;
    throw new MongoBatchReExecutionError("This Bulk has been executed: start a new one for further writes");
  }
}
