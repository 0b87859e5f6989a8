// The Worker's entry point: sets up the realm, then takes the host's orders.
import process from "node:process";
import { MongoshInterruptedError } from "../base/errors.ts";
import { createBsonGlobals } from "../bson/globals.ts";
import { setWholePrinting } from "../inspect/whole.ts";
import { type Order, type Outcome, Signal, type Start } from "../protocol/messages.ts";
import { userPrompt } from "./at-prompt.ts";
import { startRuntime } from "./calls/caller.ts";
import { takeReplies } from "./calls/channel.ts";
import { drain } from "./ending/drain.ts";
import { testEventLoop } from "./ending/event-loop.ts";
import { finishScript } from "./ending/exit.ts";
import { failureOf } from "./errors/failure.ts";
import { installStackFormat } from "./errors/stack.ts";
import { evaluate } from "./evaluate.ts";
import { defineGlobals } from "./globals/define.ts";
import { adaptConsole } from "./globals/printing.ts";
import { installShellGlobals } from "./globals/shell.ts";
import { addHelperHelp } from "./help.ts";
import { checkBuiltIns, rememberBuiltIns, watchBuiltIns } from "./interrupt/built-ins.ts";
import { inRun, Run, stopLateCallbacks } from "./interrupt/runs.ts";
import { installLegacyGlobals } from "./legacy/globals.ts";
import { describePath } from "./members.ts";
import { adaptRequire } from "./modules/loader.ts";
import { shareScreen } from "./output/screen.ts";
import { warn } from "./output/write.ts";
import { useEnvironmentCopy } from "./platform/environment.ts";
import { adaptPlatform } from "./platform/realm.ts";
import { runSignalHandlers } from "./platform/signals.ts";
import { borrowKeyboard, returnKeyboard } from "./platform/standard-streams.ts";
import { nextTurn, watchTimers } from "./platform/timers.ts";
import { standInClass } from "./proxies/classes.ts";
import { setCurrentDatabase } from "./proxies/current-database.ts";
import { standInFor, useClasses } from "./proxies/registry.ts";
import { prepareFor } from "./scripts.ts";
import { initializeState, sandbox } from "./state.ts";

/** The runs that Ctrl+C would stop: the last one at a prompt, and all of them in a script. */
let runs: Run[] = [];

function done(id: number, outcome: Outcome = {}): void {
  sandbox.tellHost({ type: "done", id, outcome });
}

async function obey(order: Order): Promise<void> {
  if (runs.length === 0) testEventLoop();
  switch (order.type) {
    case "prepare":
      return prepareFor(order.inputs);
    case "use":
      return setCurrentDatabase(standInFor(order.database));
    case "wake":
      return void takeReplies();
    case "evaluate": {
      const run = new Run();
      runs = sandbox.options.isInteractive ? [run] : [...runs.slice(-100), run];
      const endWatch = inRun(run, watchBuiltIns);
      borrowKeyboard();
      const outcome = await inRun(run, () => evaluate(order.input));
      if (!run.isStopped) returnKeyboard();
      endWatch();
      return done(order.id, outcome);
    }
    case "prompt": {
      const run = new Run();
      runs = [run];
      return done(order.id, await inRun(run, userPrompt));
    }
    case "settings":
      sandbox.settings = order.settings;
      return;
    case "environment":
      return useEnvironmentCopy(order.variables);
    case "signal":
      return runSignalHandlers();
    case "ready":
      return done(order.id);
    case "finish": {
      const run = new Run();
      runs.push(run);
      if (order.waits) await inRun(run, drain);
      if (run.isStopped) return done(order.id);
      const code = finishScript({ isEarly: !order.waits });
      return code === 0 ? done(order.id) : sandbox.tellHost({ type: "exit", code });
    }
    case "shape":
      return done(order.id, { text: describePath(order.path) });
    case "interrupt":
      for (const run of runs) run.stop();
      returnKeyboard({ forGood: true });
      stopLateCallbacks();
      await nextTurn();
      return done(order.id);
  }
}

/** The host waits for an answer, even if the shell's own code has failed. */
async function obeyOrFail(order: Order): Promise<void> {
  try {
    await obey(order);
  } catch (error) {
    if (!("id" in order)) throw error;
    checkBuiltIns();
    done(order.id, { failure: failureOf(error) });
  }
}

function reportUncaught(event: Event, error: unknown, processEvent: string): void {
  // Deno passes these events on to a script's own `process.on` listeners.
  if (process.listenerCount(processEvent) > 0 && !(error instanceof MongoshInterruptedError)) return;
  event.preventDefault();
  if (!(error instanceof MongoshInterruptedError)) sandbox.tellHost({ type: "uncaught", failure: failureOf(error) });
}

function start(message: Start): void {
  initializeState(message);
  startRuntime();
  useClasses(standInClass);
  setWholePrinting(message.options.deepInspect);
  installStackFormat();
  watchTimers();
  adaptPlatform();
  adaptConsole();
  adaptRequire();
  if (message.options.isAtTerminal) shareScreen();
  const bsonGlobals = createBsonGlobals(warn);
  defineGlobals(bsonGlobals);
  addHelperHelp(bsonGlobals);
  installShellGlobals();
  installLegacyGlobals();
  rememberBuiltIns();
  addEventListener("error", (event) => reportUncaught(event, event.error, "uncaughtException"));
  addEventListener("unhandledrejection", (event) => reportUncaught(event, event.reason, "unhandledRejection"));
  message.orders.onmessage = ({ data }) => void obeyOrFail(data);
  Atomics.store(sandbox.signals, Signal.Started, 1);
}

addEventListener("message", (event) => start((event as MessageEvent<Start>).data), { once: true });
