import {
  type CollationOptions,
  type Document,
  type FindOptions,
  type HedgeOptions,
  type Hint,
  MongoInvalidArgumentError,
  type ReadConcernLevel,
  ReadPreference,
  type ReadPreferenceMode,
  type Sort,
  type SortDirection,
  type TagSet,
} from "mongodb";
import { MongoshDeprecatedError, MongoshInvalidInputError, MongoshUnimplementedError } from "../../base/errors.ts";
import type { Batch } from "../../protocol/results.ts";
import { ApiObject, INTERNAL, type InternalMethods, NEXT_BATCH, RELEASE, SCOPE } from "../api-object.ts";
import { isSharded } from "../connection/topology.ts";
import { convertOptions, toNumber } from "../arguments/options.ts";
import { type Verbosity, verbosityName } from "../arguments/verbosity.ts";
import { decodingIn } from "../arguments/decoding.ts";
import type { Scope } from "../scope.ts";
import type { FindQuery } from "./find-query.ts";
import { ServerCursor } from "./server-cursor.ts";

/** The bits of the old wire protocol's query flags. */
const FLAGS = { tailable: 2, slaveOk: 4, oplogReplay: 8, noTimeout: 16, awaitData: 32, exhaust: 64, partial: 128 };
const ALL_FLAGS = 0b1111_1110;

/** The results of `find()`. Its options can be set until the first read. */
export class Cursor<Item = Document> extends ApiObject implements AsyncIterable<Item> {
  /** @ignore */
  readonly [SCOPE]: Scope;
  readonly #query: FindQuery;
  readonly #cursor: ServerCursor<Item>;

  /** @internal Use `find()`. */
  constructor(query: FindQuery) {
    super();
    this[SCOPE] = query.scope;
    this.#query = query;
    this.#cursor = new ServerCursor(query.scope, () => query.open(), decodingIn(query.options));
    this.#cursor.isTailing = query.options.tailable === true;
  }

  /** Sets flags by their numbers in the old shell's `DBQuery.Option`. */
  addOption(flags: number): this {
    if (!Number.isInteger(flags) || flags === 0 || (flags & ALL_FLAGS) !== flags) {
      throw new MongoshInvalidInputError(`addOption() knows the flags 2, 8, 16, 32, 64 and 128, but not ${flags}`);
    }
    if (flags & FLAGS.slaveOk) {
      throw new MongoshUnimplementedError('The slaveOk flag is gone: use readPref("secondaryPreferred")');
    }
    if (flags & FLAGS.tailable) this.tailable();
    if (flags & FLAGS.oplogReplay) this.oplogReplay();
    if (flags & FLAGS.noTimeout) this.noCursorTimeout();
    if (flags & FLAGS.partial) this.allowPartialResults();
    // The exhaust flag changed only how batches travel.
    return this.#set("addOption", flags & FLAGS.awaitData ? { awaitData: true } : {});
  }

  /** Lets a large sort use temporary files, or forbids it. */
  allowDiskUse(allow: boolean = true): this {
    if (!this.#query.options.sort) throw new MongoInvalidArgumentError("allowDiskUse() must come after sort()");
    return this.#set("allowDiskUse", { allowDiskUse: allow });
  }

  /** Takes the results of the shards that answer, where others are down. Only a sharded cluster is told. */
  allowPartialResults(): this {
    const { client } = this.#query.scope.connection;
    return this.#set("allowPartialResults", isSharded(client) ? { allowPartialResults: true } : {});
  }

  /** Sets how many documents each fetch brings. */
  batchSize(size: number): this {
    return this.#set("batchSize", { batchSize: toNumber("batchSize", size) });
  }

  /** Sets the rules by which strings are compared. */
  collation(collation: CollationOptions): this {
    return this.#set("collation", { collation });
  }

  /** Labels the query in the server's log, profiler and `currentOp`. */
  comment(comment: unknown): this {
    return this.#set("comment", { comment });
  }

  /** Forces an index, given by its name or its keys. */
  hint(index: Hint): this {
    return this.#set("hint", { hint: index });
  }

  /** Caps the result count. Zero means no cap. */
  limit(count: number): this {
    return this.#set("limit", { limit: toNumber("limit", count) });
  }

  /** Ends before these values of the hinted index. */
  max(bounds: Document): this {
    return this.#set("max", { max: bounds });
  }

  /** Starts at these values of the hinted index. */
  min(bounds: Document): this {
    return this.#set("min", { min: bounds });
  }

  /** Sets how long each fetch of a tailable cursor with `awaitData` waits for new documents. */
  maxAwaitTimeMS(milliseconds: number): this {
    return this.#set("maxAwaitTimeMS", { maxAwaitTimeMS: toNumber("maxAwaitTimeMS", milliseconds) });
  }

  /** @deprecated Servers no longer have it, so it throws. */
  maxScan(): never {
    throw new MongoshDeprecatedError("maxScan() is gone since MongoDB 4.2: use maxTimeMS()");
  }

  /** Limits the time that the server works on the query. */
  maxTimeMS(milliseconds: number): this {
    return this.#set("maxTimeMS", { maxTimeMS: toNumber("maxTimeMS", milliseconds) });
  }

  /** Keeps the server from closing the cursor when it is idle. */
  noCursorTimeout(): this {
    return this.#set("noCursorTimeout", { noCursorTimeout: true });
  }

  /** Speeds up a query by `ts` on the oplog of a server before 4.4. */
  oplogReplay(): this {
    return this.#set("oplogReplay", { oplogReplay: true });
  }

  /** Chooses the fields of the results. */
  projection(projection: Document): this {
    return this.#set("projection", { projection });
  }

  /** Sets the read concern's level. */
  readConcern(level: ReadConcernLevel): this {
    return this.#set("readConcern", { readConcern: level });
  }

  /** Chooses the members of a replica set that may answer. */
  readPref(mode: ReadPreferenceMode, tags?: TagSet[], hedge?: HedgeOptions): this {
    if (typeof mode !== "string") throw new MongoInvalidArgumentError('readPref() needs a mode, such as "nearest"');
    return this.#set("readPref", { readPreference: new ReadPreference(mode, tags, { hedge }) });
  }

  /** Gives the index keys in place of the documents. */
  returnKey(enabled: boolean = true): this {
    return this.#set("returnKey", { returnKey: enabled });
  }

  /** Adds the storage engine's `$recordId` to each document. */
  showRecordId(enabled: boolean = true): this {
    return this.#set("showRecordId", { showRecordId: enabled });
  }

  /** Leaves out the first results. */
  skip(count: number): this {
    return this.#set("skip", { skip: toNumber("skip", count) });
  }

  /** Orders the results. */
  sort(order: Sort, direction?: SortDirection): this {
    return this.#set("sort", { sort: typeof order === "string" ? [[order, direction ?? 1]] : order });
  }

  /** Keeps the cursor open at the end of a capped collection. With `awaitData`, a fetch waits a while for more. */
  tailable(options?: { awaitData?: boolean }): this {
    this.#set("tailable", { tailable: true, ...options?.awaitData && { awaitData: true } });
    this.#cursor.isTailing = true;
    return this;
  }

  /** Counts the results on the server, within `skip` and `limit`. The cursor does not move. */
  async count(): Promise<number> {
    return await this.#query.count();
  }

  /** The same as `count()`. */
  async size(): Promise<number> {
    return await this.#query.count();
  }

  /** Tells how the server runs the query. */
  async explain(verbosity?: Verbosity): Promise<Document> {
    const name = verbosityName(verbosity);
    await using cursor = this.#query.open({ session: this.#query.scope.outsideTransaction.session?.driver });
    return await cursor.explain(name);
  }

  /** Tells whether another document follows. */
  hasNext(): Promise<boolean> {
    return this.#cursor.hasNext();
  }

  /** Gives the next document, or null after the last. */
  next(): Promise<Item | null> {
    return this.#cursor.next();
  }

  /** Gives the next document if one is there now, or else null. */
  tryNext(): Promise<Item | null> {
    return this.#cursor.tryNext();
  }

  /** Gives all remaining documents. */
  toArray(): Promise<Item[]> {
    return this.#cursor.toArray();
  }

  /** Calls a function with each document, until it returns false. */
  forEach(visit: (item: Item) => unknown): Promise<void> {
    return this.#cursor.forEach(visit);
  }

  /** Passes each document through a function as it is read. */
  map<Mapped>(transform: (item: Item) => Mapped | Promise<Mapped>): Cursor<Mapped> {
    this.#cursor.map(transform);
    return this as unknown as Cursor<Mapped>;
  }

  /** Reads to the end, and counts. A tailable cursor counts what is there now, and stays open. */
  itcount(): Promise<number> {
    return this.#cursor.itcount();
  }

  /** Counts the documents that have been fetched but not read. */
  objsLeftInBatch(): number {
    return this.#cursor.objsLeftInBatch();
  }

  /** Frees the cursor on the server. */
  close(): Promise<void> {
    return this.#cursor.close();
  }

  /** Tells whether the cursor is closed. */
  isClosed(): boolean {
    return this.#cursor.isClosed();
  }

  /** Tells whether the cursor is closed and has nothing left to read. */
  isExhausted(): boolean {
    return this.#cursor.isExhausted();
  }

  /** Changes nothing: results are always laid out. */
  pretty(): this {
    return this;
  }

  /** Gives each remaining document. Leaving the loop closes the cursor. */
  [Symbol.asyncIterator](): AsyncGenerator<Item, void, void> {
    return this.#cursor[Symbol.asyncIterator]();
  }

  /** Closes the cursor, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @ignore */
  override [NEXT_BATCH](readCount?: number): Promise<Batch> {
    return this.#cursor.nextBatch(readCount);
  }

  /** @ignore */
  override [RELEASE](): Promise<void> {
    return this.#cursor.release();
  }

  /** @ignore */
  override get [INTERNAL](): InternalMethods {
    return { checkQuery: () => this.#query.check() };
  }

  #set(method: string, options: FindOptions): this {
    this.#cursor.requireUnread(method);
    const converted = convertOptions(this.#query.scope.context, options);
    // Null or undefined, as in `sort(null)`, takes an earlier value back.
    for (const name in options) delete this.#query.options[name as keyof FindOptions];
    Object.assign(this.#query.options, converted);
    return this;
  }
}
