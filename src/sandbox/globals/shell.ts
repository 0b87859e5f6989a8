// The shell's own globals: db, use, load, sleep and their kin.
import { resolve } from "node:path";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { METHOD_TABLE } from "../../catalog/methods/table.ts";
import { readScriptFile } from "../../rewrite/script-file.ts";
import { type AnyFunction, Caller, named, shellFunction } from "../calls/caller.ts";
import { callHost } from "../calls/remote.ts";
import { quit } from "../ending/exit.ts";
import { addHelperHelp, addResultHelp, shellHelp, withHelp } from "../help.ts";
import { checkInterrupt } from "../interrupt/runs.ts";
import { continuePaging, DBQuery } from "../output/paging.ts";
import { write } from "../output/write.ts";
import { descriptorOf } from "../platform/standard-streams.ts";
import { sleep } from "../platform/timers.ts";
import { ApiProxy } from "../proxies/api-proxy.ts";
import { proxyClass } from "../proxies/classes.ts";
import { currentDatabase, setCurrentDatabase } from "../proxies/current-database.ts";
import { MONGO_METHODS } from "../proxies/naming.ts";
import { adminObjectOf, makeProxy } from "../proxies/registry.ts";
import { runScript } from "../scripts.ts";
import { sandbox } from "../state.ts";
import { defineComputedGlobal, defineGlobal, defineGlobals } from "./define.ts";
import { makeLog } from "./log.ts";
import { PRINTING_GLOBALS } from "./printing.ts";
import { every, show } from "./show.ts";

const ADMIN_OBJECTS: Record<string, string> = { rs: "ReplicaSet", sh: "Shard", sp: "Streams" };
const SERVICES: Record<string, () => ApiProxy> = {
  config: () => makeProxy({ kind: "service", className: "ShellConfig" }),
  log: makeLog,
};

function currentMongo(): ApiProxy {
  return ApiProxy.originsOf(currentDatabase())[0];
}

function sleepFor(milliseconds: unknown): unknown {
  checkInterrupt();
  const caller = new Caller(sleepFor);
  return caller.passOn(sleep(caller, Math.max(Number(milliseconds) || 0, 0)));
}

const OWN_FUNCTIONS: Record<string, AnyFunction> = {
  ...PRINTING_GLOBALS,
  sleep: named("sleep", sleepFor),
  quit: (code: unknown) => quit(code),
  exit: (code: unknown) => quit(code),
  use(name: unknown) {
    const mongo = currentMongo();
    if (name === undefined) throw new MongoshInvalidInputError("use needs the name of a database, as in: use shop");
    return MONGO_METHODS.use.call(mongo, name);
  },
  isInteractive: () => sandbox.options.isInteractive,
  it: shellFunction("it", continuePaging),
  cls() {
    if (sandbox.options.canRedraw) write("stdout", "\x1b[H\x1b[2J");
  },
  show: shellFunction("show", (caller, ...args: unknown[]) => show(caller, args)),
  every: shellFunction("every", every),
  convertShardKeyToHashed: shellFunction("convertShardKeyToHashed", function* (caller, ...args: unknown[]) {
    return yield callHost(caller, currentMongo(), "convertShardKeyToHashed", args);
  }),
  load: shellFunction("load", function* (caller, file: unknown) {
    if (typeof file !== "string") throw new MongoshInvalidInputError("load() takes the path of a script");
    const path = resolve(file);
    const source = readScriptFile(descriptorOf(path) === 0 ? undefined : path, sandbox.options.encoding);
    yield* runScript(caller, { source, path });
    return true;
  }),
};

/** A global function that the host serves. `new Mongo()` works too; a constructor cannot await, so it blocks. */
function servedFunction(name: string): AnyFunction {
  function entry(...args: unknown[]): unknown {
    const caller = new.target === undefined ? new Caller(entry) : Caller.BLOCKING;
    return caller.passOn(callHost(caller, makeProxy({ kind: "service", className: "ShellApi" }), name, args));
  }
  if (name === "Mongo") entry.prototype = proxyClass("Mongo").prototype;
  return named(name, entry);
}

export function installShellGlobals(): void {
  for (const [name, { runs }] of Object.entries(METHOD_TABLE.ShellApi.methods)) {
    const code = runs === "sandbox" ? OWN_FUNCTIONS[name] : servedFunction(name);
    if (code !== undefined) defineGlobal(name, withHelp(code, "ShellApi", name));
  }
  defineGlobals({ DBQuery, help: shellHelp() });
  addHelperHelp({ DBQuery });
  addResultHelp();
  Object.defineProperty(globalThis, "db", { get: currentDatabase, set: setCurrentDatabase, configurable: true });
  for (const [name, className] of Object.entries(ADMIN_OBJECTS)) {
    defineComputedGlobal(name, () => adminObjectOf(currentDatabase(), className));
  }
  for (const [name, make] of Object.entries(SERVICES)) {
    let service: ApiProxy | undefined;
    defineComputedGlobal(name, () => service ??= make());
  }
}
