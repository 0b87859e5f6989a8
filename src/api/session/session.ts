import {
  type ClientBulkWriteModel,
  type ClientBulkWriteOptions,
  type ClientSession,
  type ClientSessionOptions,
  type ClusterTime,
  type Document,
  type ReadConcernLike,
  type ReadPreferenceLike,
  type ReadPreferenceMode,
  type ServerSessionId,
  type TagSet,
  Timestamp,
  type TransactionOptions as DriverTransactionOptions,
} from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { runTransaction } from "../../protocol/transaction.ts";
import { ApiObject, DESCRIBE, INTERNAL, type InternalMethods, SCOPE } from "../api-object.ts";
import { optionalFields, requireType } from "../arguments/checks.ts";
import { type Concerns, concernsIn, withWriteConcern } from "../arguments/concerns.ts";
import { checkedTimeLimit, limitEachCall, limitTransaction, requireTimeLeft } from "../connection/time-limit.ts";
import { warnOfUnknownOptions } from "../arguments/options.ts";
import { Database } from "../database/database.ts";
import { bulkWrite, type ClientBulkWriteResult } from "../mongo/bulk-write.ts";
import { Scope } from "../scope.ts";
import { Transaction } from "./transaction.ts";

/** The read preference and concerns as scripts write them. The driver's types ask for instances of its classes. */
interface GivenConcerns extends Pick<Concerns, "writeConcern"> {
  readConcern?: ReadConcernLike;
  readPreference?: ReadPreferenceLike | { mode: ReadPreferenceMode; tags?: TagSet[]; maxStalenessSeconds?: number };
}

/** The options of a transaction. */
export interface TransactionOptions extends GivenConcerns {
  maxCommitTimeMS?: number;
  /** How long the whole transaction may take. */
  timeoutMS?: number;
}

/** The options of `startSession()`. The read preference and concerns hold for all that is done in the session. */
export interface SessionOptions extends GivenConcerns {
  causalConsistency?: boolean;
  snapshot?: boolean;
  retryWrites?: boolean;
  /** The `timeoutMS` of each call that has none of its own. It may also be given under that name. */
  defaultTimeoutMS?: number;
  timeoutMS?: number;
  defaultTransactionOptions?: TransactionOptions;
}

const SESSION_OPTIONS = "causalConsistency snapshot retryWrites defaultTimeoutMS defaultTransactionOptions";

function definedFields(fields: Document): Document {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

/** The options in the driver's form, which is also how `getOptions()` shows them. */
function driverOptions(options: SessionOptions): ClientSessionOptions {
  const { readConcern, writeConcern, readPreference, causalConsistency, snapshot } = options;
  const defaults = definedFields({ readConcern, writeConcern, readPreference, ...options.defaultTransactionOptions });
  const defaultTransactionOptions = Object.keys(defaults).length > 0 ? defaults : undefined;
  return definedFields({ defaultTransactionOptions, causalConsistency, snapshot });
}

/** A sequence of operations that see each other's effects, and that can be grouped into transactions. */
export class Session extends ApiObject {
  /** @ignore Binds databases to this session. */
  readonly [SCOPE]: Scope;
  /** How the server knows the session. */
  readonly id: ServerSessionId | undefined;
  readonly #driver: ClientSession;
  readonly #options: ClientSessionOptions;

  /** @internal Use `startSession()`. */
  constructor({ mongo, connection, context }: Scope, options: SessionOptions) {
    super();
    warnOfUnknownOptions(context, "startSession", withWriteConcern(options), SESSION_OPTIONS);
    const defaults = concernsIn(options);
    const timeLimit = checkedTimeLimit(options.defaultTimeoutMS, "defaultTimeoutMS") ??
      checkedTimeLimit(options.timeoutMS);
    this.#options = driverOptions(options);
    this.#driver = connection.client.startSession(this.#options);
    this.id = this.#driver.id;
    limitEachCall(this.#driver, timeLimit);
    // It also ends with its connection, and at a new login.
    this.#driver.once("ended", () => {
      const transaction = Transaction.of(this.#driver);
      if (!transaction?.forget()) return;
      context.warn(
        `nothing was committed of ${transaction}: its session has ended, and its writes are undone`,
      );
    });
    this[SCOPE] = new Scope(mongo, connection, { owner: this, driver: this.#driver, defaults });
    if (options.retryWrites !== undefined && options.retryWrites !== connection.client.options.retryWrites) {
      context.warn(`a session cannot change retryWrites. Connect with retryWrites=${options.retryWrites}`);
    }
  }

  /** Returns a database whose operations run in this session. */
  getDatabase(name: string): Database {
    return new Database(this[SCOPE], name);
  }

  /** Gives the options that the session was started with. */
  getOptions(): ClientSessionOptions {
    return this.#options;
  }

  /** Gives the time of the last operation that the session has seen. */
  getOperationTime(): Timestamp | undefined {
    return this.#driver.operationTime;
  }

  /** Makes later reads wait for an operation of another session. An earlier time changes nothing. */
  advanceOperationTime(time: Timestamp | undefined): void {
    if (time === undefined) return;
    if (!(time instanceof Timestamp)) {
      throw new MongoshInvalidInputError("advanceOperationTime() needs a Timestamp, such as getOperationTime() gives");
    }
    this.#driver.advanceOperationTime(time);
  }

  /** Gives the latest cluster time that the session has seen. */
  getClusterTime(): ClusterTime | undefined {
    return this.#driver.clusterTime;
  }

  /** Takes over the cluster time of another session. An earlier time changes nothing. */
  advanceClusterTime(time: ClusterTime): void {
    this.#driver.advanceClusterTime(time);
  }

  /** Sends writes to any collections at once, in this session. Needs MongoDB 8.0. */
  async bulkWrite(
    writes: readonly ClientBulkWriteModel[],
    options?: ClientBulkWriteOptions,
  ): Promise<ClientBulkWriteResult> {
    return await bulkWrite(this[SCOPE], writes, options);
  }

  /** Starts a transaction. What its options leave out comes from the session, or else from the connection. */
  startTransaction(options?: TransactionOptions): void {
    this.#startTransactionAt(undefined, options);
  }

  /** Makes the writes of the transaction lasting, and visible to others. */
  async commitTransaction(options?: { timeoutMS?: number }): Promise<void> {
    const timeLimit = checkedTimeLimit(options?.timeoutMS);
    requireTimeLeft(this.#driver);
    if (timeLimit !== undefined) limitTransaction(this.#driver, timeLimit);
    await this.#endTransaction("commitTransaction");
  }

  /** Undoes the writes of the transaction. */
  async abortTransaction(options?: { timeoutMS?: number }): Promise<void> {
    limitTransaction(this.#driver, checkedTimeLimit(options?.timeoutMS));
    await this.#endTransaction("abortTransaction");
  }

  /** Tells whether a transaction is open. */
  inTransaction(): boolean {
    return this.#driver.inTransaction();
  }

  /** Runs a function in a transaction and commits it. After a passing fault, the function is run again. */
  async withTransaction<Result>(work: () => Result | Promise<Result>, options?: TransactionOptions): Promise<Result> {
    requireType("withTransaction", "callback", work, "function");
    const steps = runTransaction({
      options,
      start: (attemptOptions) => this.#startAttempt(undefined, attemptOptions),
      work: () => work(),
      isOpen: () => this.inTransaction(),
      commit: () => this.commitTransaction(),
      abandon: () => this.#abandonTransaction(),
      pause: (milliseconds) => this[SCOPE].context.pause(milliseconds),
    });
    let step = steps.next();
    while (!step.done) {
      step = await Promise.resolve(step.value).then((value) => steps.next(value), (error) => steps.throw(error));
    }
    return step.value as Result;
  }

  /** Ends the session, and aborts its transaction if one is open. */
  async endSession(): Promise<void> {
    this[SCOPE].connection.afterStop.delete(this);
    limitTransaction(this.#driver);
    await this.#driver.endSession();
  }

  /** Tells whether the session has ended. */
  hasEnded(): boolean {
    return this.#driver.hasEnded;
  }

  /** Ends the session, for `await using`. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.endSession();
  }

  /** @ignore */
  override get [INTERNAL](): InternalMethods {
    return {
      startTransactionAt: this.#startTransactionAt.bind(this),
      startAttempt: this.#startAttempt.bind(this),
      abandonTransaction: this.#abandonTransaction.bind(this),
    };
  }

  /** @ignore Its printed form. */
  override [DESCRIBE](): ServerSessionId | undefined {
    return this.id;
  }

  /** `callSite` is the file and line of the call, if they are known. */
  #startTransactionAt(callSite: string | undefined, options?: TransactionOptions): void {
    const { connection } = this[SCOPE];
    const given = optionalFields("startTransaction", "options", options);
    warnOfUnknownOptions(connection.context, "startTransaction", withWriteConcern(given), "maxCommitTimeMS");
    const defaults: TransactionOptions = this.#options.defaultTransactionOptions ?? {};
    const concerns: DriverTransactionOptions = Object.assign(
      {},
      ...[connection.defaults, defaults, given].map(concernsIn),
    );
    const timeLimit = checkedTimeLimit(given.timeoutMS ?? defaults.timeoutMS);
    this.#driver.startTransaction({ ...concerns, maxCommitTimeMS: given.maxCommitTimeMS });
    limitTransaction(this.#driver, timeLimit);
    Transaction.begin(connection, this.#driver, callSite && `${callSite}`);
    connection.afterStop.delete(this);
  }

  /** Starts a transaction that Ctrl+C aborts, since the code that would end it is then stopped for good. */
  #startAttempt(callSite: string | undefined, options?: TransactionOptions): void {
    this.#startTransactionAt(callSite, options);
    this[SCOPE].connection.afterStop.set(this, () => this.#abandonTransaction());
  }

  /** Aborts the transaction, if one is open. */
  async #abandonTransaction(): Promise<void> {
    if (this.inTransaction()) await this.abortTransaction();
  }

  async #endTransaction(method: "commitTransaction" | "abortTransaction"): Promise<void> {
    Transaction.of(this.#driver)?.forget();
    try {
      await this.#driver[method]();
    } finally {
      limitTransaction(this.#driver);
    }
  }
}
