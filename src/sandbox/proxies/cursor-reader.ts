// The state behind a cursor's proxy: how to open it, and the batch that is being read.
import { Buffer } from "node:buffer";
import { types } from "node:util";
import { deserialize, type DeserializeOptions } from "bson";
import { collectGarbage } from "../../base/garbage.ts";
import { copyWithForm } from "../../base/stored/form.ts";
import { decodeDocument } from "../../bson/decoding/decode.ts";
import { isPlainDocument } from "../../bson/encoding/encode.ts";
import type { MethodEntry } from "../../catalog/methods/types.ts";
import { markWhole } from "../../inspect/whole.ts";
import type { Request } from "../../protocol/messages.ts";
import type { Reference } from "../../protocol/references.ts";
import type { Batch } from "../../protocol/results.ts";
import { driverError } from "../../protocol/values/instances.ts";
import { type AnyFunction, Caller, isPromise, type ShellTask } from "../calls/caller.ts";
import { codec, deliver, request } from "../calls/remote.ts";
import { currentRun } from "../interrupt/runs.ts";
import { warn } from "../output/write.ts";
import { sleep } from "../platform/timers.ts";
import { sandbox } from "../state.ts";
import { ApiProxy } from "./api-proxy.ts";
import { hold } from "./registry.ts";

/** Stands for "no document", since `map` may turn a document into any other value. */
export const END: unique symbol = Symbol("end");

const NO_BYTES = new Uint8Array();

/** Showing a change stream's events would use them up, and an explainable cursor is shown as its plan. */
const DESCRIBED_CURSORS: readonly string[] = ["ChangeStreamCursor", "ExplainableCursor"];

const LARGE_BATCH_BYTES = 1 << 18;
/** Left alone, V8 goes on doubling the young heap of code that makes garbage steadily. A collection shrinks it. */
const COLLECT_AFTER_BYTES = 32 << 20;
const MOST_COLLECTING_SHARE = 0.1;

let bytesSinceCollecting = 0;

/** Frees a large batch now, so that a long read does not grow the sandbox. Nothing may refer to its bytes any more. */
function freeBatch({ buffer, length }: Uint8Array): void {
  if (length < LARGE_BATCH_BYTES) return;
  (buffer as ArrayBuffer).transfer(0);
  bytesSinceCollecting += length;
  if (bytesSinceCollecting >= COLLECT_AFTER_BYTES && collectGarbage(MOST_COLLECTING_SHARE)) bytesSinceCollecting = 0;
}

function decodeAsAsked(bytes: Uint8Array, options: DeserializeOptions): unknown {
  if (options.raw) return Buffer.from(bytes);
  if (options.fieldsAsRaw === undefined) return decodeDocument(bytes, 0, options);
  return markWhole(deserialize(bytes, { promoteLongs: false, ...options }));
}

/**
 * A shallow copy. A query is sent late, and by then the script may have changed its sort or options for the next one.
 */
function asItIsNow(value: unknown): unknown {
  if (value instanceof Map) return new Map(value);
  return Array.isArray(value) || isPlainDocument(value) ? copyWithForm(value) : value;
}

const IS_OF_KIND: Record<NonNullable<MethodEntry["alwaysValid"]>, (argument: unknown) => boolean> = {
  anything: () => true,
  number: Number.isFinite,
  document: isPlainDocument,
  directions: (order) => isPlainDocument(order) && Object.values(order).every((way) => way === 1 || way === -1),
};

/** What the last page showed, so that printing a cursor twice shows the same. */
export interface Page {
  cursorHasMore: boolean;
  documents: unknown[];
}

/**
 * - `unread`: no batch has come yet.
 * - `open`: a batch has come, and more may follow.
 * - `awaitingBatch`: the next one has been asked for. If an error or Ctrl+C loses it, the state stays, and every later
 *   fetch fails, since reading on would skip documents.
 * - `ended`: the last batch has come.
 * - `killed`: it was closed while the server still had documents.
 * - `closedUnread`: it was closed before any batch had come.
 */
type State = "unread" | "open" | "awaitingBatch" | "ended" | "killed" | "closedUnread";

export class CursorReader {
  /** The documents that have been fetched but not read. */
  left = 0;
  readonly transforms: AnyFunction[] = [];
  page: Page | undefined;
  warnsOfBlocking = true;
  /** It waits for new documents instead of ending. */
  waits = false;

  readonly #proxy: ApiProxy;
  /** The calls that lead to the cursor. With them, the host knows nothing of it until the first fetch. */
  #recipe: { target: Reference; calls: [method: string, args: unknown[]][] } | undefined;
  #opened: Reference | undefined;
  #release: (() => void) | undefined;
  #state: State = "unread";
  #fetchedCount = 0;
  #fetching: Promise<unknown> | undefined;
  #bytes: Uint8Array = NO_BYTES;
  #offset = 0;
  #decoding: DeserializeOptions | undefined;

  constructor(proxy: ApiProxy) {
    this.#proxy = proxy;
  }

  get isDeferred(): boolean {
    return this.#recipe !== undefined;
  }

  get hasFetched(): boolean {
    return this.#state !== "unread" && this.#state !== "closedUnread";
  }

  /** No batch follows. */
  get isEnded(): boolean {
    return this.#state === "ended" || this.#state === "killed" || this.#state === "closedUnread";
  }

  get isKilled(): boolean {
    return this.#state === "killed";
  }

  get readCount(): number {
    return this.#fetchedCount - this.left;
  }

  /** Whether all has been read that ever can be. */
  get isSpent(): boolean {
    return this.left === 0 && (this.isEnded || (this.#state === "awaitingBatch" && this.#fetching === undefined));
  }

  /** As in mongosh, the filter and the projection are read only when the query is sent. */
  defer(target: Reference, method: string, args: unknown[]): void {
    this.#recipe = { target, calls: [[method, args.length > 2 ? args.with(2, asItIsNow(args[2])) : args]] };
  }

  modify(method: string, args: unknown[], alwaysValid: MethodEntry["alwaysValid"]): void {
    if (this.hasFetched || this.#fetching !== undefined) {
      throw driverError("MongoCursorInUseError", `Cannot call ${method}() on a cursor that has been read from`);
    }
    const { calls } = this.#recipe!;
    calls.push([method, args.map(asItIsNow)]);
    if (alwaysValid !== undefined && IS_OF_KIND[alwaysValid](args[0])) return;
    try {
      // A bad argument must throw from this call, not from the first read. The server hears nothing of the check.
      this.call(Caller.BLOCKING, "checkQuery", []);
    } catch (error) {
      calls.pop();
      throw error;
    }
  }

  /** Calls a method that does not read the cursor, such as `count` or `explain`. */
  call(caller: Caller, method: string, args: unknown[]): unknown {
    const message: Request = { ...this.#address(), action: "call", member: method, args: codec.encode(args) };
    return request(caller, message, (value) => deliver(value, this.#proxy));
  }

  /** Decodes the next document of the batch, which must have one. */
  take(): unknown {
    const bytes = this.#bytes;
    // Past the element's type, and its key, which is an index.
    let start = this.#offset + 2;
    while (bytes[start++] > 0);
    this.#offset = start + (bytes[start] | bytes[start + 1] << 8 | bytes[start + 2] << 16 | bytes[start + 3] << 24);
    const isLast = --this.left === 0;
    if (isLast) this.#bytes = NO_BYTES;
    if (this.#decoding !== undefined) return decodeAsAsked(bytes.subarray(start, this.#offset), this.#decoding);
    const document = decodeDocument(bytes, start);
    if (isLast) freeBatch(bytes);
    return document;
  }

  /** Takes the rest of the batch as read, and tells how many documents that were. */
  skipBatch(): number {
    const skipped = this.left;
    this.left = 0;
    if (this.#decoding === undefined) freeBatch(this.#bytes);
    this.#bytes = NO_BYTES;
    return skipped;
  }

  /** Drops the rest of the batch as unread, so that a change stream's resume token stays before it. */
  discardBatch(): void {
    this.#fetchedCount -= this.skipBatch();
  }

  /** Fetches until a document is at hand, and tells whether one is. With `once`, it takes one try. */
  *fill(caller: Caller, once = false): ShellTask<boolean> {
    while (this.left === 0 && !this.isEnded) {
      // Two async functions may read one cursor; the second takes its turn.
      yield this.#fetching ?? this.#fetch(caller);
      if (once) break;
      // A loop that blocks on such a cursor may never end, so the timers that are due run now.
      if (this.waits && !caller.canAwait) sleep(caller, 0);
      if (this.left === 0 && this.waits && this.warnsOfBlocking && sandbox.options.isInteractive) {
        warn("this waits until a new document comes, or for Ctrl+C. tryNext() does not wait.");
      }
    }
    return this.left > 0;
  }

  /** The next document, passed through the functions given to `map`, or END. */
  *read(caller: Caller, once = false): ShellTask {
    if (this.left === 0 && !(yield* this.fill(caller, once))) return END;
    let item = this.take();
    for (const transform of this.transforms) item = yield caller.invoke(transform, [item]);
    return item;
  }

  *close(caller: Caller): ShellTask<void> {
    if (this.isEnded) return;
    this.#state = this.hasFetched ? "killed" : "closedUnread";
    const target = this.#opened ?? (this.isDeferred ? undefined : ApiProxy.referenceOf(this.#proxy));
    if (target !== undefined) yield request(caller, { target, action: "call", member: "close" }, () => {});
    this.#release?.();
  }

  #address(): Pick<Request, "target" | "chain"> {
    const recipe = this.#recipe;
    return {
      target: recipe?.target ?? ApiProxy.referenceOf(this.#proxy),
      chain: recipe?.calls.map(([name, given]) => [name, codec.encode(given)]),
    };
  }

  #fetch(caller: Caller): unknown {
    // The host compares the count of documents read with its own, to notice a batch that was lost at Ctrl+C.
    const message: Request = {
      ...this.#opened ? { target: this.#opened } : this.#address(),
      action: "fetch",
      member: "",
      args: this.readCount,
    };
    if (this.#state === "awaitingBatch") {
      throw driverError("MongoCursorExhaustedError", "The cursor has failed or was interrupted: run the query again");
    }
    if (this.#state === "open" && !this.waits) this.#state = "awaitingBatch";
    const fetched = request(caller, message, (value, { handle }) => {
      const { bytes, count, last, waits, decoding } = value as Batch;
      if (!this.isKilled) this.#state = last || this.isEnded ? "ended" : "open";
      this.#bytes = bytes;
      this.#offset = 4;
      this.#decoding = decoding;
      this.left = count;
      this.#fetchedCount += count;
      this.waits = waits;
      if (handle !== undefined) {
        this.#opened = { kind: "handle", className: ApiProxy.referenceOf(this.#proxy).className, handle };
        this.#release = hold(this.#proxy, handle);
      }
      if (this.isEnded) this.#release?.();
    });
    if (!isPromise(fetched)) return fetched;
    const done = (): void => {
      takeBack();
      this.#fetching = undefined;
    };
    const takeBack = currentRun().onStop(done);
    return this.#fetching = fetched.finally(done);
  }
}

/** The proxy for any kind of cursor. */
export class CursorProxy extends ApiProxy {
  #reader: CursorReader | undefined;

  /** Has `for…of` await the items where it could not block for them: those of an async function given to `map`. */
  get [Symbol.for("@@mongosh.syntheticAsyncIterable")](): boolean {
    const proxy = ApiProxy.behind(this);
    return CursorProxy.is(proxy) && proxy.#reader?.transforms.some(types.isAsyncFunction) === true;
  }

  static override is(value: unknown): value is CursorProxy {
    return typeof value === "object" && value !== null && #reader in value;
  }

  static isShownByPages(value: unknown): value is CursorProxy {
    return CursorProxy.is(value) && !DESCRIBED_CURSORS.includes(ApiProxy.referenceOf(value).className);
  }

  static readerOf(cursor: CursorProxy): CursorReader {
    const proxy = ApiProxy.unwrap(cursor);
    return proxy.#reader ??= new CursorReader(proxy);
  }
}
