// The methods of a session that need no message, or that run the user's code.
import { types } from "node:util";
import { MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { runTransaction, type TransactionSteps } from "../../protocol/transaction.ts";
import { type AnyFunction, shellFunction } from "../caller.ts";
import { sleep } from "../timers.ts";
import { databaseOf } from "./registry.ts";
import { callHost } from "./remote.ts";
import { type OwnMethods, StandIn } from "./stand-in.ts";

export const SESSION_METHODS: OwnMethods = {
  getDatabase(this: StandIn, name: unknown) {
    return databaseOf(StandIn.originsOf(this)[0], name, this);
  },
  // After Ctrl+C no step runs, so it is the host that aborts what `startAttempt` has started.
  withTransaction: shellFunction("withTransaction", function (this: StandIn, caller, work: unknown, options: unknown) {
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
    return runTransaction({
      options: options as TransactionSteps["options"],
      start: (attemptOptions) => callHost(caller, this, "startAttempt", [undefined, attemptOptions]),
      work: () => caller.invoke(work as AnyFunction, []),
      isOpen: () => callHost(caller, this, "inTransaction"),
      commit: () => callHost(caller, this, "commitTransaction"),
      abandon: () => callHost(caller, this, "abandonTransaction"),
      pause: (milliseconds) => sleep(caller, milliseconds),
    });
  }),
};
