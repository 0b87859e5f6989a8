// `show plan`: gets the explanation of a query, and sees to it that nothing in the query writes.
import type { Document } from "bson";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { callMayWrite, methodEntry } from "../../catalog/methods/table.ts";
import { isExplanation } from "../../inspect/show/plan-tree.ts";
import { OUTPUT_STAGES } from "../../protocol/command-effects.ts";
import type { AnyFunction, Caller, ShellTask } from "../calls/caller.ts";
import { type CallGuard, callGuard, callHost } from "../calls/remote.ts";
import { ApiProxy } from "../proxies/api-proxy.ts";
import { CursorProxy } from "../proxies/cursor-reader.ts";

/** Gives an explanation, or a promise of one. */
type Explain = (verbosity: string) => unknown;

/** Stages that write, or never end. A pipeline that has one is planned, but not run. */
const NOT_TO_RUN = [...Object.keys(OUTPUT_STAGES), "$changeStream"];

const keysOf = (value: unknown): unknown[] => value instanceof Map ? [...value.keys()] : Object.keys(value ?? {});
const classOf = (value: unknown): string => ApiProxy.is(value) ? ApiProxy.referenceOf(value).className : "";

const refuseWrites: CallGuard = (proxy, method, args) => {
  if (!callMayWrite(classOf(proxy), method, args)) return;
  throw new MongoshInvalidInputError(
    `show plan did not run ${method}(), which may write. It explains only the last call of a chain, as in: ` +
      "show plan db.orders.deleteOne({ _id: 1 })",
  );
};

function* guarded(caller: Caller, code: unknown): ShellTask {
  return typeof code === "function"
    ? yield callGuard.run(refuseWrites, () => caller.invoke(code as AnyFunction, []))
    : code;
}

function* queryOf(caller: Caller, query: unknown, method?: unknown, readArguments?: unknown): ShellTask<unknown> {
  const target = yield* guarded(caller, query);
  if (typeof method !== "string") return target;
  const args = (yield* guarded(caller, readArguments)) as unknown[];
  const className = classOf(target);
  // A Bulk records its writes in the sandbox, so the guard on calls to the host would not see them.
  if (className.startsWith("Bulk")) refuseWrites(target as ApiProxy, `${className}.${method}`, args);
  const entry = methodEntry(className, method);
  if (CursorProxy.is(target) && entry !== undefined && entry.runs !== "modifier" && method !== "explain") {
    if (method !== "count" && method !== "size") return target;
    throw new MongoshInvalidInputError(`show plan cannot explain a cursor's ${method}(): use countDocuments(filter)`);
  }
  const isQuery = className === "Collection"
    ? !/^(find|explain|get.*)$/.test(method)
    : className === "Database" && method === "aggregate";
  if (isQuery) return new PendingCall(target as ApiProxy, method, args);
  const code = (target as Record<string, unknown> | undefined)?.[method];
  if (typeof code !== "function") throw new TypeError(`${method} is not a function`);
  return yield* guarded(caller, code.bind(target, ...args));
}

/** A call that the host explains, in place of making it. */
class PendingCall {
  constructor(readonly target: ApiProxy, readonly method: string, readonly args: unknown[]) {}
}

function explaining(caller: Caller, query: unknown): Explain {
  if (CursorProxy.is(query) && methodEntry(classOf(query), "explain")) {
    return (verbosity) => CursorProxy.readerOf(query).call(caller, "explain", [verbosity]);
  }
  if (query instanceof PendingCall) {
    const { target, method, args } = query;
    const database = classOf(target) === "Database" ? target : (target as unknown as { getDB(): ApiProxy }).getDB();
    return (verbosity) => callHost(caller, database, "explainCall", [target, method, args, verbosity]);
  }
  throw new MongoshInvalidInputError(
    "show plan needs a query, a cursor or the result of explain(), as in: show plan db.orders.find({ status: 'open' })",
  );
}

function mayRun({ command = {}, stages = [], splitPipeline }: Document): boolean {
  const names = [command.pipeline ?? [], stages, splitPipeline?.mergerPart ?? []].flat().flatMap(keysOf);
  return !command.tailable && !NOT_TO_RUN.some((name) => names.includes(name));
}

/** Takes what src/rewrite/lower/shell-commands.ts makes of the command, or a cursor or an explanation itself. */
export function* readPlan(caller: Caller, ...[code, method, args]: unknown[]): ShellTask<Document> {
  const query = yield* queryOf(caller, code, method, args);
  if (!ApiProxy.is(query) && isExplanation(query)) return query;
  const explain = explaining(caller, query);
  const planned = (yield explain("queryPlanner")) as Document;
  // Some versions of mongos answer so, with an empty cursor.
  if (planned.cursor?.firstBatch?.length === 0) {
    throw new MongoshInvalidInputError(`There is no plan on ${planned.cursor.ns}: its database does not exist`);
  }
  return mayRun(planned) ? (yield explain("executionStats")) as Document : planned;
}
