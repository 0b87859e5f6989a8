// A shell function awaits where its caller can, and blocks where it cannot. Its body is written once, as a task.
import { MongoshInterruptedError, MongoshRuntimeError } from "../../base/errors.ts";
import { warnIfIntegerDivision } from "../../bson/helpers/operators.ts";
import { installRuntime, type Runtime } from "../../rewrite/runtime.ts";
import { noteThrow } from "../errors/stack.ts";
import { unsetHelpers } from "../globals/define.ts";
import { checkInterrupt, isInterrupted, mustStop } from "../interrupt/runs.ts";
import { runSignalHandlers } from "../platform/signals.ts";
import { sandbox } from "../state.ts";

// deno-lint-ignore no-explicit-any
export type AnyFunction = (...args: any[]) => unknown;

/** A generator that `Caller.perform` runs. Each `yield` hands over a value or a promise, and gets the value back. */
export type ShellTask<Result = unknown> = Generator<unknown, Result, unknown>;

const NativePromise = Promise;
let runtime: Runtime;

export function startRuntime(): void {
  runtime = installRuntime({
    interrupted: sandbox.shared,
    mustStop,
    interruption: () => new MongoshInterruptedError(),
    afterAwait: checkInterrupt,
    onBareThrow: noteThrow,
    onDivisor: warnIfIntegerDivision,
    onOwnNames: unsetHelpers,
  });
}

export function isPromise(value: unknown): value is Promise<unknown> {
  return value instanceof NativePromise;
}

/** Whether a value is a marked promise: one that rewritten code awaits implicitly. */
export function isWaiting(value: unknown): value is Promise<unknown> {
  return runtime.isMarked(value);
}

/**
 * Waits for a marked promise. The value comes in a box, since it may be an ordinary promise that must not be awaited.
 */
export async function resultOf(waiting: Promise<unknown>): Promise<{ value: unknown }> {
  const outcome = await runtime.wait(waiting);
  if (outcome.failed) throw outcome.value;
  return outcome;
}

/** The code that has called a shell function. */
export class Caller {
  /** For places that cannot await, whoever called: getters, iterators, inspect hooks. */
  static readonly BLOCKING: Caller = new Caller(false);
  /** For the shell's own `async` code. */
  static readonly AWAITING: Caller = new Caller(true);

  #answer: boolean | undefined;
  #entry: AnyFunction | undefined;

  /** Takes the shell function that was called, or the answer if it is known. */
  constructor(entry: AnyFunction | boolean) {
    if (typeof entry === "boolean") this.#answer = entry;
    else this.#entry = entry;
  }

  /** Whether a promise may be returned to it. Finding out costs a look at the stack, so it is put off until needed. */
  get canAwait(): boolean {
    return this.#answer ??= runtime.canAwait(this.#entry!);
  }

  /**
   * Like `canAwait`, for a promise of the user's, which cannot be blocked on. It is also true in the callback of a
   * timer or an event: shell calls block there, but a promise may be returned, since nothing reads the callback's
   * value.
   */
  get canAwaitPromise(): boolean {
    if (!this.canAwait && this.#entry !== undefined) {
      this.#answer = runtime.isDetached(this.#entry);
      this.#entry = undefined;
    }
    return this.canAwait;
  }

  /** Calls a function of the user's. If that has to wait, the result is a promise, to be yielded. */
  invoke(callback: AnyFunction, args: unknown[]): unknown {
    return this.canAwait ? runtime.relay(callback, undefined, args) : Reflect.apply(callback, undefined, args);
  }

  /** Runs a task to its end. Gives its result, or a marked promise of that if it has yielded a promise. */
  perform<Result>(task: ShellTask<Result>): Result | Promise<Result> {
    let step = task.next();
    while (!step.done) {
      if (!isPromise(step.value)) step = task.next(step.value);
      else if (this.canAwaitPromise) return runtime.mark(finishAwaiting(task, step.value)) as Promise<Result>;
      else step = task.throw(cannotAwait());
    }
    return step.value;
  }

  /** Marks a promise, so that the rewritten caller awaits it. Any other value passes as it is. */
  passOn(result: unknown): unknown {
    return isPromise(result) ? runtime.mark(result) : result;
  }
}

async function finishAwaiting<Result>(task: ShellTask<Result>, first: Promise<unknown>): Promise<Result> {
  for (let yielded: unknown = first;;) {
    let failure: { error: unknown } | undefined;
    try {
      if (isPromise(yielded)) yielded = await yielded;
    } catch (error) {
      failure = { error };
    }
    if (isInterrupted()) failure = { error: new MongoshInterruptedError() };
    const step = failure === undefined ? task.next(yielded) : task.throw(failure.error);
    if (step.done) return step.value;
    yielded = step.value;
  }
}

function cannotAwait(): Error {
  return new MongoshRuntimeError(
    "Cannot wait for a promise inside a constructor, a getter or a built-in's callback: move this call out of it",
  );
}

/** Makes a function for scripts from a task. */
export function shellFunction<This>(
  name: string,
  // deno-lint-ignore no-explicit-any
  task: (this: This, caller: Caller, ...args: any[]) => ShellTask,
): (this: This, ...args: unknown[]) => unknown {
  const { entry } = {
    entry(this: This, ...args: unknown[]): unknown {
      checkInterrupt();
      runSignalHandlers();
      const caller = new Caller(entry);
      return caller.perform(Reflect.apply(task, this, [caller, ...args]));
    },
  };
  return named(name, entry);
}

export function named<Named extends object>(name: string, target: Named): Named {
  return Object.defineProperty(target, "name", { value: name });
}
