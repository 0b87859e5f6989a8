// Rewrites a piece of the user's code, and runs it in this realm.
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import type { Input } from "../protocol/messages.ts";
import { needsRewriting } from "../rewrite/plain.ts";
import { preloadParser, type RewriteOptions, rewriteScript } from "../rewrite/rewrite.ts";
import { type Caller, isPromise, isWaiting, resultOf, type ShellTask } from "./calls/caller.ts";
import { noteSource } from "./calls/channel.ts";
import { untilLastValue, untilScriptEnds, watchScript } from "./ending/drain.ts";
import { locateSyntaxError, rememberSource, type Source } from "./errors/stack.ts";
import { defineGlobal } from "./globals/define.ts";
import { currentRun } from "./interrupt/runs.ts";
import { importFrom } from "./modules/loader.ts";
import { warn } from "./output/write.ts";
import { sandbox } from "./state.ts";

export type Script = Omit<Input, "result"> & Partial<Pick<Input, "result">>;

let inputCount = 0;
/** Simple code runs as it is, to spare loading the parser. Once that has loaded, all code is rewritten. */
let hasRewritten = false;
let runningPath: string | undefined;

/** The folder of the script file that is running, if one is. */
export function runningFolder(): string | undefined {
  return runningPath && dirname(runningPath);
}

function setRunningPath(path: string | undefined): void {
  runningPath = path;
  defineGlobal("__filename", path);
  defineGlobal("__dirname", runningFolder());
}

function isTypeScript({ path = "" }: Script): boolean {
  return /\.[cm]?ts$/i.test(path);
}

/** TypeScript can be valid JavaScript that means something else, as `new Array<String>(3)` is. */
function needsParser(script: Script): boolean {
  return isTypeScript(script) || needsRewriting(script.source);
}

/** Loads the parser while the host connects, unless the inputs are known not to need it. */
export function prepareFor(inputs: Script[] | undefined): void {
  if (inputs?.some(needsParser) ?? true) preloadParser();
}

function optionsFor(script: Script): RewriteOptions {
  const { path, result } = script;
  if (path === undefined) return { showsValue: result !== "export" };
  const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path), main: !runningPath };
  return { meta, typescript: isTypeScript(script) };
}

function compile(script: Script): vm.Script {
  const { source, path, label, firstLine = 1 } = script;
  const filename = path ?? `input-${++inputCount}`;
  const known: Source = { label: label ?? filename, firstLine, text: source };
  noteSource(source);
  let code = source;
  try {
    if (hasRewritten || needsParser(script)) {
      const rewritten = rewriteScript(source, { shellCommands: true, ...optionsFor(script) });
      code = rewritten.code;
      known.originalPosition = rewritten.originalPosition;
      hasRewritten = true;
      if (rewritten.warning !== undefined) warn(`${known.label}: ${rewritten.warning}`);
    }
  } catch (error) {
    throw locateSyntaxError(error, known);
  } finally {
    rememberSource(filename, known);
  }
  watchScript(known);
  // Deno never frees a script with `importModuleDynamically`, which adds up over a pipe. So it is given only if needed.
  if (!/\b(import|eval|Function)\b/.test(code)) return new vm.Script(code, { filename });
  const importModuleDynamically = (specifier: string, _script: unknown, attributes: object) =>
    importFrom(path, specifier, attributes);
  return new vm.Script(code, { filename, importModuleDynamically: importModuleDynamically as never });
}

/** Gives the script's value in a box, since it may be a promise that the caller cannot await. */
export function* runScript(caller: Caller, script: Script): ShellTask<{ value: unknown }> {
  const compiled = compile(script);
  const outerPath = runningPath;
  const restore = (): void => setRunningPath(outerPath);
  // Of several files that load each other, the outermost knows what to go back to.
  const takeBack = outerPath === undefined ? currentRun().onStop(restore) : undefined;
  setRunningPath(script.path ?? outerPath);
  try {
    let value = caller.invoke(() => compiled.runInThisContext({ displayErrors: false }), []);
    if (isWaiting(value)) ({ value } = (yield untilScriptEnds(resultOf(value))) as { value: unknown });
    // A script that ends with `main()` means its work to be done, and the prompt shows what a promise gives.
    if (isPromise(value) && caller.canAwait) value = yield untilLastValue(value, script.result !== undefined);
    return { value };
  } finally {
    takeBack?.();
    // The async work of the last file goes on after its last statement, and still needs `__dirname`.
    const isLast = script.result === "export" && !sandbox.options.isInteractive;
    if (!currentRun().isStopped && !isLast) restore();
  }
}
