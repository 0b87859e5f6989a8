import type { Errors } from "./errors.ts";
import type { StackReader } from "./stack.ts";

/** How something ended. Passing this along, and not the value, keeps an ordinary promise from being awaited too. */
export interface Outcome {
  failed: boolean;
  value: unknown;
}

/** One run of a body that is synchronous until it first waits. */
export interface Frame extends Outcome {
  keep(value?: unknown): void;
  pause<T>(value: T): T;
  wait(promise: Promise<unknown>): Promise<Outcome>;
  /** The body's value if it never waited, and else a marked promise of it. */
  end(finished: Promise<void>): unknown;
}

export interface Waiting {
  Frame: new () => Frame;
  isMarked(value: unknown): value is Promise<unknown>;
  hasMark(value: unknown): boolean;
  mark<T extends Promise<unknown>>(promise: T): T;
  wait(promise: Promise<unknown>): Promise<Outcome>;
  take(outcome: Outcome): unknown;
  /** Passes on a value where nothing can await. */
  now(value: unknown): unknown;
}

export function createWaiting({ mend, resumed, thrown }: Errors, stack: StackReader): Waiting {
  const MARK = Symbol.for("@@mongosh.syntheticPromise");
  const OwnPromise = Promise;
  const OwnObject = Object;
  const { defineProperty } = Reflect;
  /** Promises that were made only after their callers were seen to await. */
  const expected = new WeakSet<object>();
  const bodies = new WeakMap<object, { frame: BodyFrame; finished: Promise<void> }>();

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

  async function wait(promise: Promise<unknown>): Promise<Outcome> {
    const body = bodies.get(promise);
    const outcome = { __proto__: null, failed: false, value: undefined as unknown };
    try {
      if (!body) outcome.value = await promise;
      else {
        body.frame.claimed = true;
        await body.finished;
        outcome.failed = body.frame.failed;
        outcome.value = mendIfFailed(body.frame);
      }
    } catch (error) {
      outcome.failed = true;
      outcome.value = error;
    }
    return outcome;
  }

  function mendIfFailed({ failed, value }: Outcome): unknown {
    return failed ? mend(value) : value;
  }

  async function settle(frame: BodyFrame, finished: Promise<void>): Promise<unknown> {
    await finished;
    if (frame.claimed) return;
    if (frame.failed) throw mend(frame.value);
    return frame.value;
  }

  class BodyFrame implements Frame {
    failed = false;
    value: unknown = undefined;
    waited = false;
    /** Whether rewritten code has taken the outcome, so that the promise has nothing to report. */
    claimed = false;

    keep(value?: unknown): void {
      this.value = value;
    }

    pause<T>(value: T): T {
      this.waited = true;
      return value;
    }

    wait(promise: Promise<unknown>): Promise<Outcome> {
      if (!this.waited && !expected.has(promise) && stack.callersOf(BodyFrame.prototype.wait) === "cannot") {
        throw cannotWait();
      }
      this.waited = true;
      return wait(promise);
    }

    end(finished: Promise<void>): unknown {
      if (this.waited) {
        const promise = mark(settle(this, finished));
        bodies.set(promise, { frame: this, finished });
        return promise;
      }
      if (this.failed) throw mend(this.value);
      return this.value;
    }
  }

  return {
    Frame: BodyFrame,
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
