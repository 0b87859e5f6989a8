import type { RuntimeHooks } from "./install.ts";

export interface Errors {
  /** Throws the interruption, unless the interrupt flag was set for another reason. */
  stop(): void;
  /** Passes on the value of an await, unless the code was stopped meanwhile. */
  resumed<T>(value?: T): T | undefined;
  /** Starts a `catch`: throws what the user's code must not see. */
  guard(error: unknown, mayHaveAwaited?: boolean): void;
  /** Passes on what is about to be thrown. */
  thrown<T>(error: T): T;
  /** The same, for the operand of a `throw` of the user's. */
  raised<T>(error: T): T;
  /** Whether an uncatchable error is on its way out. */
  unwinding(): boolean;

  /** Gives a message of V8's the wording that it would have had without the rewriter's names. */
  restoreMessage<T>(error: T): T;
  reset(): void;
}

export function createErrors(hooks: RuntimeHooks): Errors {
  const UNCATCHABLE = Symbol.for("@@mongosh.uncatchable");
  // deno-lint-ignore no-control-regex
  const OUR_NAMES = /\$dmsh\.(?:same|method|spread)\.([^\x03]*)\x03(?:\(\.\.\.\))?|\$dmshF?\.\w+\(\.\.\.\)/g;
  // deno-lint-ignore no-control-regex
  const OUR_ITERABLE = /^\$dmsh\.same\.([^\x03]*)\x03( is not a function or its return value)/;
  const OUR_ALIAS = /\$dmsh\d+_/g;
  const { interrupted } = hooks;
  const { getOwnPropertyDescriptor, getPrototypeOf } = Reflect;
  const { isError } = Error as unknown as { isError(value: unknown): value is Error };
  const TYPE_ERROR = TypeError.prototype;
  const { SuppressedError } = globalThis as unknown as { SuppressedError?: new () => { suppressed: unknown } };
  let passing = false;

  function isUncatchable(error: unknown): boolean {
    try {
      if ((error as Record<symbol, unknown> | undefined)?.[UNCATCHABLE]) return true;
      // `using` wraps an error when a disposal throws as it passes.
      return isError(error) && !!SuppressedError && error instanceof SuppressedError && isUncatchable(error.suppressed);
    } catch {
      return false;
    }
  }

  function reset(): void {
    passing = false;
  }

  /** The stack has unwound by the next microtask. */
  async function noteUnwinding(): Promise<void> {
    passing = true;
    await undefined;
    reset();
  }

  function thrown<T>(error: T): T {
    if (!passing && isUncatchable(error)) noteUnwinding();
    return error;
  }

  function raised<T>(error: T): T {
    if (!isError(error)) hooks.onBareThrow?.(error);
    return thrown(error);
  }

  function mustStop(): boolean {
    return hooks.mustStop?.() ?? true;
  }

  function stop(): void {
    if (mustStop()) throw thrown(hooks.interruption());
  }

  function resumed<T>(value?: T): T | undefined {
    if (interrupted[0] !== 0) stop();
    try {
      hooks.afterAwait?.();
    } catch (error) {
      throw thrown(error);
    }
    return value;
  }

  /** V8 has one wording for a call that gives no iterable, and another for anything else. */
  function restoreIterable(_: string, label: string, wording: string): string {
    return label.endsWith("(...)") ? label.slice(0, -"(...)".length) + wording : label;
  }

  function restoreMessage<T>(error: T): T {
    if (!isError(error) || getPrototypeOf(error) !== TYPE_ERROR) return error;
    const message = getOwnPropertyDescriptor(error, "message")?.value;
    if (typeof message !== "string" || !message.includes("$dmsh")) return error;
    const { stack } = error;
    error.message = message.replace(OUR_ALIAS, "").replace(OUR_ITERABLE, restoreIterable).replace(
      OUR_NAMES,
      (_, label) => label ?? "(intermediate value)",
    );
    if (typeof stack === "string") error.stack = stack.replace(message, () => error.message);
    return error;
  }

  return {
    stop,
    resumed,
    thrown,
    raised,
    restoreMessage,
    reset,
    guard(error, mayHaveAwaited): void {
      if (isUncatchable(error)) throw thrown(error);
      if (mayHaveAwaited) resumed();
      else if (interrupted[0] !== 0) stop();
      restoreMessage(error);
    },
    unwinding: () => passing || (interrupted[0] !== 0 && mustStop()),
  };
}
