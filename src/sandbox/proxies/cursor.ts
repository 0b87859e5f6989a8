// The methods that walk a cursor. Within a batch they touch no promise and send no message.
import { MongoshInvalidInputError, UNCATCHABLE } from "../../base/errors.ts";
import { falseStops } from "../../base/for-each.ts";
import { markWhole } from "../../inspect/whole.ts";
import { driverError } from "../../protocol/values/instances.ts";
import { type AnyFunction, Caller, isPromise, shellFunction, type ShellTask } from "../calls/caller.ts";
import { checkInterrupt } from "../interrupt/runs.ts";
import { warn } from "../output/write.ts";
import type { SandboxMethods } from "./api-proxy.ts";
import { CursorProxy, type CursorReader, END } from "./cursor-reader.ts";

const { readerOf } = CursorProxy;

const CANNOT_WAIT = "here forEach() cannot wait for the promises of its callback, and goes on without them. " +
  "Move it out of the constructor, getter or built-in's callback, or use for await";

function requireFunction(method: string, callback: unknown): asserts callback is AnyFunction {
  if (typeof callback !== "function") throw new TypeError(`${method}() takes a function, not ${typeof callback}`);
}

function isReady(reader: CursorReader): boolean {
  return reader.left > 0 && reader.transforms.length === 0 && !reader.isKilled;
}

function* nextOrNull(caller: Caller, reader: CursorReader, once: boolean): ShellTask {
  if (reader.isKilled) throw driverError("MongoCursorExhaustedError", "The cursor has been closed");
  const item = yield* reader.read(caller, once);
  return item === END ? null : item;
}

/** As in mongosh, the rest of a mapped cursor can still be read. */
function* stopEarly(caller: Caller, reader: CursorReader): ShellTask<void> {
  if (reader.transforms.length === 0) yield* reader.close(caller);
}

/**
 * Hands each remaining item to `visit` until that gives false, and then closes the cursor. One whose fetch fails is
 * not closed, since it would then pass for one with no more documents.
 */
export function* walk(
  caller: Caller,
  reader: CursorReader,
  visit: (item: unknown) => unknown,
  stopsAtFalse = (): boolean => true,
): ShellTask<void> {
  while (!reader.isKilled && (reader.left > 0 || (yield* reader.fill(caller)))) {
    let verdict: unknown;
    try {
      verdict = visit(isReady(reader) ? reader.take() : yield* reader.read(caller));
      if (isPromise(verdict)) verdict = caller.canAwaitPromise ? yield verdict : warn(CANNOT_WAIT);
    } catch (error) {
      // After Ctrl+C no call can be made. The host closes the cursor once its proxy has been garbage-collected.
      if (!(error as Record<symbol, unknown> | null)?.[UNCATCHABLE]) yield* stopEarly(caller, reader);
      throw error;
    }
    if (verdict === false && stopsAtFalse()) return yield* stopEarly(caller, reader);
    if ((reader.left & 255) === 0) checkInterrupt();
  }
  yield* reader.close(caller);
}

function hasNext(this: CursorProxy): unknown {
  const reader = readerOf(this);
  if (reader.isKilled || reader.left > 0) return !reader.isKilled;
  const caller = new Caller(hasNext);
  return caller.perform(reader.fill(caller));
}

function next(this: CursorProxy): unknown {
  const reader = readerOf(this);
  if (isReady(reader)) return reader.take();
  const caller = new Caller(next);
  return caller.perform(nextOrNull(caller, reader, false));
}

/** Ends a loop over a cursor. */
function* leave(caller: Caller, reader: CursorReader): ShellTask<void> {
  yield* reader.close(caller);
  if (reader.isKilled) reader.discardBatch();
}

/** `for…of` and spreading block for each batch, which is right wherever they stand. */
function iterate(reader: CursorReader): IterableIterator<unknown> {
  const caller = Caller.BLOCKING;
  return {
    next() {
      if (isReady(reader)) return { done: false, value: reader.take() };
      const value = reader.isKilled ? END : caller.perform(reader.read(caller));
      return value === END ? { done: true, value: undefined } : { done: false, value };
    },
    return(value) {
      caller.perform(leave(caller, reader));
      return { done: true, value };
    },
    [Symbol.iterator]() {
      return this;
    },
  };
}

export const CURSOR_METHODS: SandboxMethods = {
  hasNext,
  next,
  tryNext: shellFunction("tryNext", function (this: CursorProxy, caller) {
    return nextOrNull(caller, readerOf(this), true);
  }),
  toArray: shellFunction("toArray", function* (this: CursorProxy, caller) {
    const items: unknown[] = [];
    yield* walk(caller, readerOf(this), (item) => items.push(item));
    return markWhole(items);
  }),
  forEach: shellFunction("forEach", function (this: CursorProxy, caller, callback: unknown) {
    requireFunction("forEach", callback);
    let stops: boolean | undefined;
    return walk(
      caller,
      readerOf(this),
      (item) => caller.invoke(callback, [item]),
      () => stops ??= falseStops(callback, warn),
    );
  }),
  itcount: shellFunction("itcount", function* (this: CursorProxy, caller) {
    const reader = readerOf(this);
    let count = 0;
    while (!reader.isKilled) {
      if (!(yield* reader.fill(caller, true))) {
        // A cursor that waits for data is counted as far as it goes now. Only a fetch tells that it is one.
        if (reader.isEnded || reader.waits) break;
      } else if (reader.transforms.length === 0) count += reader.skipBatch();
      else {
        yield* reader.read(caller);
        if ((++count & 255) === 0) checkInterrupt();
      }
    }
    return count;
  }),
  close: shellFunction("close", function (this: CursorProxy, caller) {
    return readerOf(this).close(caller);
  }),
  map(this: CursorProxy, transform: unknown) {
    requireFunction("map", transform);
    readerOf(this).transforms.push(transform);
    return this;
  },
  objsLeftInBatch(this: CursorProxy) {
    return readerOf(this).left;
  },
  isClosed(this: CursorProxy) {
    return readerOf(this).isSpent;
  },
  isExhausted(this: CursorProxy) {
    return readerOf(this).isSpent;
  },
  pretty(this: CursorProxy) {
    return this;
  },
  disableBlockWarnings(this: CursorProxy) {
    readerOf(this).warnsOfBlocking = false;
    return this;
  },
  toJSON() {
    throw new MongoshInvalidInputError("A cursor cannot be written as JSON: call toArray() on it first");
  },
  [Symbol.iterator](this: CursorProxy) {
    return iterate(readerOf(this));
  },
  async *[Symbol.asyncIterator](this: CursorProxy) {
    const reader = readerOf(this);
    const caller = Caller.AWAITING;
    try {
      for (let item; !reader.isKilled && (item = await caller.perform(reader.read(caller))) !== END;) yield item;
    } finally {
      if (!reader.isSpent) await caller.perform(leave(caller, reader));
    }
  },
};
