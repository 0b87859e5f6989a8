// The rules of `withTransaction`, from the drivers' specification "Convenient API for Transactions".
//
// They run on the host for `connect()`, and in the sandbox for the shell, where an action may block instead of giving a
// promise. So they are a generator: it yields what each action returned, and is given the settled value.

/** What the rules need of a session. Each may return a promise. */
export interface TransactionActions {
  /** The caller's. Their `timeoutMS` holds for all attempts together, in place of the usual two minutes. */
  options?: { timeoutMS?: number };
  start(options: TransactionActions["options"]): unknown;
  /** The user's callback. */
  work(): unknown;
  /** Gives whether a transaction is open. */
  isOpen(): unknown;
  commit(): unknown;
  /** Aborts the transaction if it is open. */
  abandon(): unknown;
  pause(milliseconds: number): unknown;
}

const RETRY_FOR_MS = 120_000;
const BACKOFF = { firstMs: 5, growth: 1.5, longestMs: 500 };
const MAX_TIME_EXPIRED = 50;

interface DriverError {
  code?: unknown;
  writeConcernError?: { code?: unknown };
  hasErrorLabel?(label: string): boolean;
}

function hasLabel(error: unknown, label: string): boolean {
  const failure = error as DriverError | undefined;
  return typeof failure?.hasErrorLabel === "function" && failure.hasErrorLabel(label);
}

function mayCommitAgain(error: unknown): boolean {
  if (!hasLabel(error, "UnknownTransactionCommitResult")) return false;
  const { code, writeConcernError } = error as DriverError;
  return code !== MAX_TIME_EXPIRED && writeConcernError?.code !== MAX_TIME_EXPIRED;
}

function backoffMs(attempt: number): number {
  return Math.random() * Math.min(BACKOFF.firstMs * BACKOFF.growth ** attempt, BACKOFF.longestMs);
}

function* commit(actions: TransactionActions, hasTime: () => boolean): Generator<unknown, void, unknown> {
  for (let attempt = 1;; attempt++) {
    try {
      yield actions.commit();
      return;
    } catch (error) {
      if (!mayCommitAgain(error) || !hasTime()) throw error;
    }
    yield actions.pause(backoffMs(attempt));
  }
}

/** Runs the work in a transaction and commits it, trying again for up to two minutes. Returns the work's value. */
export function* runTransaction(
  actions: TransactionActions,
  now: () => number = () => performance.now(),
): Generator<unknown, unknown, unknown> {
  const { options } = actions;
  const timeoutMS = Number(options?.timeoutMS) > 0 ? Number(options?.timeoutMS) : undefined;
  const deadline = now() + (timeoutMS ?? RETRY_FOR_MS);
  const hasTime = (): boolean => now() < deadline;
  for (let attempt = 1;; attempt++) {
    yield actions.start(timeoutMS === undefined ? options : { ...options, timeoutMS: Math.max(1, deadline - now()) });
    try {
      const result = yield actions.work();
      // The work may have committed or aborted by itself.
      if (yield actions.isOpen()) yield* commit(actions, hasTime);
      return result;
    } catch (error) {
      try {
        yield actions.abandon();
      } catch { /* The first error is the one to report. */ }
      if (!hasLabel(error, "TransientTransactionError") || !hasTime()) throw error;
    }
    yield actions.pause(backoffMs(attempt));
  }
}
