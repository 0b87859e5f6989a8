// The methods of a session that need no message, or that run the user's code.
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { runTransaction } from "../../protocol/transaction.ts";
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
    return runTransaction({
      start: () => callHost(caller, this, "startAttempt", [options]),
      work: () => caller.invoke(work as AnyFunction, []),
      isOpen: () => callHost(caller, this, "inTransaction"),
      commit: () => callHost(caller, this, "commitTransaction"),
      abandon: () => callHost(caller, this, "abandonTransaction"),
      pause: (milliseconds) => sleep(caller, milliseconds),
    });
  }),
};
