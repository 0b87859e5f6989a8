// The Worker's entry point: sets up the realm, then takes the host's messages.
import process from "node:process";
import { MongoshInterruptedError } from "../base/errors.ts";
import { createBsonGlobals } from "../bson/helpers/globals.ts";
import { setWholePrinting } from "../inspect/whole.ts";
import type { SandboxResult, Start, ToSandbox } from "../protocol/messages.ts";
import { SharedSlot } from "../protocol/transport/shared-slots.ts";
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
import { proxyClass } from "./proxies/classes.ts";
import { setCurrentDatabase } from "./proxies/current-database.ts";
import { proxyFor, useClasses } from "./proxies/registry.ts";
import { prepareFor } from "./scripts.ts";
import { initializeState, sandbox } from "./state.ts";

/** The runs that Ctrl+C would stop: the last one at a prompt, and all of them in a script. */
let runs: Run[] = [];

function done(id: number, result: SandboxResult = {}): void {
  sandbox.tellHost({ type: "done", id, result });
}

async function handle(message: ToSandbox): Promise<void> {
  if (runs.length === 0) testEventLoop();
  switch (message.type) {
    case "prepare":
      return prepareFor(message.inputs);
    case "use":
      return setCurrentDatabase(proxyFor(message.database));
    case "wake":
      return void takeReplies();
    case "evaluate": {
      const run = new Run();
      runs = sandbox.options.isInteractive ? [run] : [...runs.slice(-100), run];
      const endWatch = inRun(run, watchBuiltIns);
      borrowKeyboard();
      const result = await inRun(run, () => evaluate(message.input));
      if (!run.isStopped) returnKeyboard();
      endWatch();
      return done(message.id, result);
    }
    case "prompt": {
      const run = new Run();
      runs = [run];
      return done(message.id, await inRun(run, userPrompt));
    }
    case "settings":
      sandbox.settings = message.settings;
      return;
    case "environment":
      return useEnvironmentCopy(message.variables);
    case "signal":
      return runSignalHandlers();
    case "ready":
      return done(message.id);
    case "finish": {
      const run = new Run();
      runs.push(run);
      if (message.waits) await inRun(run, drain);
      if (run.isStopped) return done(message.id);
      const code = finishScript({ isEarly: !message.waits });
      return code === 0 ? done(message.id) : sandbox.tellHost({ type: "exit", code });
    }
    case "shape":
      return done(message.id, { text: describePath(message.path) });
    case "interrupt":
      for (const run of runs) run.stop();
      returnKeyboard({ forGood: true });
      stopLateCallbacks();
      await nextTurn();
      return done(message.id);
  }
}

/** The host waits for an answer, even if the shell's own code has failed. */
async function handleOrFail(message: ToSandbox): Promise<void> {
  try {
    await handle(message);
  } catch (error) {
    if (!("id" in message)) throw error;
    checkBuiltIns();
    done(message.id, { failure: failureOf(error) });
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
  useClasses(proxyClass);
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
  message.control.onmessage = ({ data }) => void handleOrFail(data);
  Atomics.store(sandbox.shared, SharedSlot.Started, 1);
}

addEventListener("message", (event) => start((event as MessageEvent<Start>).data), { once: true });
