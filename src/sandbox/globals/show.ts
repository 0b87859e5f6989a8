// `show` and `every`. What draws, and what few scripts need, is loaded at its first use.
import { type DataOf, requireTopic, resultTypeOf, type SandboxTopic, TOPICS } from "../../catalog/topics.ts";
import { hasPrintedForm, screenSize, setPrintedForm } from "../../inspect/command-results.ts";
import { CommandResult } from "../../protocol/results.ts";
import type { Caller, ShellTask } from "../calls/caller.ts";
import { callHost } from "../calls/remote.ts";
import { lazyModule } from "../modules/lazy.ts";
import type { ApiProxy } from "../proxies/api-proxy.ts";
import { currentDatabase } from "../proxies/current-database.ts";

/** `database` throws if there is no connection, so a reader calls it only when it needs the server. */
type Reader<Data> = (caller: Caller, args: unknown[], database: () => ApiProxy) => ShellTask<Data>;

const SHOW_PLAN = import.meta.resolve("./show-plan.ts");
const loadShowPlan = lazyModule(SHOW_PLAN, () => import("./show-plan.ts"));
const EVERY = import.meta.resolve("./every.ts");
const loadEvery = lazyModule(EVERY, () => import("./every.ts"));

/** The topics that are read here. The host reads the others. */
const READERS: { [Name in SandboxTopic]: Reader<DataOf<Name>> } = {
  *plan(caller, args) {
    return yield* (yield* loadShowPlan(caller)).readPlan(caller, ...args);
  },
};

export function* show(
  caller: Caller,
  [word, ...args]: unknown[],
  database: () => ApiProxy = currentDatabase,
): ShellTask {
  const name = requireTopic(word);
  const { view, isReadInSandbox } = TOPICS[name];
  const data = isReadInSandbox
    ? yield* READERS[name as SandboxTopic](caller, args, database)
    : yield callHost(caller, database(), "readTopic", [name, ...args]);
  const type = resultTypeOf(name);
  // The result may be printed later, by code that cannot wait for a module.
  if (view !== undefined && !hasPrintedForm(type)) {
    const { draw } = yield* lazyModule(view.url, view.load)(caller);
    setPrintedForm(type, (data, style) => draw(data, { ...style, columns: screenSize()?.columns ?? Infinity }));
  }
  return new CommandResult(type, data);
}

export function* every(caller: Caller, seconds: unknown, read: unknown): ShellTask {
  return yield* (yield* loadEvery(caller)).every(caller, seconds, read);
}
