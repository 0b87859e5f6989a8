import type { Errors } from "./errors.ts";
import type { StackReader } from "./stack.ts";

/** A value or an error, in a box: if the value is an ordinary promise, returning it bare would await that too. */
export interface Settled {
  failed: boolean;
  value: unknown;
}

/** One run of a body that is synchronous until it first waits. */
export interface Coroutine extends Settled {
  keep(value?: unknown): void;
  pause<T>(value: T): T;
  wait(promise: Promise<unknown>): Promise<Settled>;
  /** The body's value if it never waited, and else a marked promise of it. */
  end(finished: Promise<void>): unknown;
}

export interface Waiting {
  Coroutine: new () => Coroutine;
  isMarked(value: unknown): value is Promise<unknown>;
  hasMark(value: unknown): boolean;
  mark<T extends Promise<unknown>>(promise: T): T;
  wait(promise: Promise<unknown>): Promise<Settled>;
  take(settled: Settled): unknown;
  /** Passes on a value where nothing can await. */
  now(value: unknown): unknown;
}

export function createWaiting({ restoreMessage, resumed, thrown }: Errors, stack: StackReader): Waiting {
  const MARK = Symbol.for("@@mongosh.syntheticPromise");
  const OwnPromise = Promise;
  const OwnObject = Object;
  const { defineProperty } = Reflect;
  /** Promises whose maker has already checked the stack and found that every caller will await. */
  const expected = new WeakSet<object>();
  const bodies = new WeakMap<object, { coroutine: BodyCoroutine; finished: Promise<void> }>();

  function hasMark(value: unknown): boolean {
    if (typeof value !== "object" || value === null) return false;
    try {
      return !!(value as Record<symbol, unknown>)[MARK] && typeof (value as Promise<unknown>).then === "function";
    } catch {
      return false;
    }
  }

  /** Reads no property of an ordinary object, which is faster and is not seen by a proxy's `get`. */
  function isMarked(value: unknown): value is Promise<unknown> {
    if (typeof value !== "object" || value === null) return false;
    try {
      return (value instanceof OwnPromise || !(value instanceof OwnObject)) && hasMark(value);
    } catch {
      return false;
    }
  }

  function mark<T extends Promise<unknown>>(promise: T): T {
    defineProperty(promise, MARK, { value: true, configurable: true });
    expected.add(promise);
    return promise;
  }

  function cannotWait(): Error {
    return new TypeError(
      "Cannot wait for a marked promise here: a constructor, setter, generator, parameter or built-in's callback must " +
        "finish at once. Get the value beforehand, or use a loop or an async function",
    );
  }

  async function wait(promise: Promise<unknown>): Promise<Settled> {
    const body = bodies.get(promise);
    const settled = { __proto__: null, failed: false, value: undefined as unknown };
    try {
      if (!body) settled.value = await promise;
      else {
        body.coroutine.claimed = true;
        await body.finished;
        settled.failed = body.coroutine.failed;
        settled.value = resultOf(body.coroutine);
      }
    } catch (error) {
      settled.failed = true;
      settled.value = error;
    }
    return settled;
  }

  function resultOf({ failed, value }: Settled): unknown {
    return failed ? restoreMessage(value) : value;
  }

  async function settle(coroutine: BodyCoroutine, finished: Promise<void>): Promise<unknown> {
    await finished;
    if (coroutine.claimed) return;
    if (coroutine.failed) throw restoreMessage(coroutine.value);
    return coroutine.value;
  }

  class BodyCoroutine implements Coroutine {
    failed = false;
    value: unknown = undefined;
    waited = false;
    /** Whether rewritten code has taken the result, so that the promise has nothing to report. */
    claimed = false;

    keep(value?: unknown): void {
      this.value = value;
    }

    pause<T>(value: T): T {
      this.waited = true;
      return value;
    }

    wait(promise: Promise<unknown>): Promise<Settled> {
      if (!this.waited && !expected.has(promise) && stack.callersOf(BodyCoroutine.prototype.wait) === "cannot") {
        throw cannotWait();
      }
      this.waited = true;
      return wait(promise);
    }

    end(finished: Promise<void>): unknown {
      if (this.waited) {
        const promise = mark(settle(this, finished));
        bodies.set(promise, { coroutine: this, finished });
        return promise;
      }
      if (this.failed) throw restoreMessage(this.value);
      return this.value;
    }
  }

  return {
    Coroutine: BodyCoroutine,
    isMarked,
    hasMark,
    mark,
    wait,
    take({ failed, value }): unknown {
      resumed();
      if (failed) throw thrown(value);
      return value;
    },
    now(value): unknown {
      if (isMarked(value)) throw cannotWait();
      return value;
    },
  };
}
