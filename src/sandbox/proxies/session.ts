// The methods of a session that need no message, that run the user's code, or that note where they were called.
import { types } from "node:util";
import { MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { runTransaction, type TransactionActions } from "../../protocol/transaction.ts";
import { type AnyFunction, Caller, shellFunction } from "../calls/caller.ts";
import { callHost } from "../calls/remote.ts";
import { checkAtEnd, type Unfinished } from "../ending/unfinished.ts";
import { Trace } from "../errors/stack.ts";
import { sleep } from "../platform/timers.ts";
import { sandbox } from "../state.ts";
import { ApiProxy, type SandboxMethods } from "./api-proxy.ts";
import { databaseOf } from "./registry.ts";

/** The connections on which a transaction has been started. They are asked for open ones when the script ends. */
const connections = new Set<ApiProxy>();

function uncommitted(): Unfinished[] {
  return [...connections].flatMap((mongo) => callHost(Caller.BLOCKING, mongo, "takeUncommitted") as string[])
    .map((transaction) => ({
      message: `nothing was committed of ${transaction}: it was still open when the script ended, and its ` +
        "writes are undone. End it with commitTransaction() or abortTransaction()",
      isError: true,
    }));
}

/** Gives the position of the user's call, and has the end of the script look for a transaction that it leaves open. */
function noteStart(session: ApiProxy): string | undefined {
  // A user at the prompt is warned before leaving, and may mean to leave.
  if (!sandbox.options.isAtTerminal) {
    connections.add(ApiProxy.originsOf(session)[0]);
    checkAtEnd(uncommitted);
  }
  return new Trace().fileAndLine;
}

export const SESSION_METHODS: SandboxMethods = {
  getDatabase(this: ApiProxy, name: unknown) {
    return databaseOf(ApiProxy.originsOf(this)[0], name, this);
  },
  startTransaction: shellFunction("startTransaction", function* (this: ApiProxy, caller, options: unknown) {
    yield callHost(caller, this, "startTransactionAt", [noteStart(this), options]);
  }),
  // After Ctrl+C this task does not resume, so it is the host that aborts what `startAttempt` has started.
  withTransaction: shellFunction("withTransaction", function (this: ApiProxy, caller, work: unknown, options: unknown) {
    if (typeof work !== "function") {
      throw new MongoshInvalidInputError(`withTransaction() takes a function, not ${typeof work}`);
    }
    // Given up half-way, the function would run on, and its later writes would fall outside the transaction.
    if (types.isAsyncFunction(work) && !caller.canAwaitPromise) {
      throw new MongoshRuntimeError(
        "withTransaction() cannot wait for an async function inside a constructor, a getter or a built-in's callback: " +
          "move this call out of it, or leave out async and await",
      );
    }
    const position = noteStart(this);
    return runTransaction({
      options: options as TransactionActions["options"],
      start: (attemptOptions) => callHost(caller, this, "startAttempt", [position, attemptOptions]),
      work: () => caller.invoke(work as AnyFunction, []),
      isOpen: () => callHost(caller, this, "inTransaction"),
      commit: () => callHost(caller, this, "commitTransaction"),
      abandon: () => callHost(caller, this, "abandonTransaction"),
      pause: (milliseconds) => sleep(caller, milliseconds),
    });
  }),
};
