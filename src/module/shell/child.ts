// The shell's own process, as `createShell` starts it: with the worker-options flag, and a channel to its parent.
import process from "node:process";
import { setImmediate as nextTurn, setTimeout as delay } from "node:timers/promises";
import { adoptLockfileCopy } from "../../base/deno/lockfile.ts";
import { redactSecrets, secretsOf } from "../../base/secrets.ts";
import { STOP_LIMITS } from "../../base/stop-limits.ts";
import { writeAll } from "../../base/streams.ts";
import { createWarn } from "../../base/warnings.ts";
import { bareFailure, type SandboxResult } from "../../protocol/messages.ts";
import { takeSnapshot } from "../../protocol/values/snapshot.ts";
import { SettingsStore } from "../../shell/config/store.ts";
import { Grants } from "../../shell/grants/grants.ts";
import { Shell } from "../../shell/shell.ts";
import type { Variables } from "./environment.ts";
import type { FromChild, Setup, ToChild } from "./messages.ts";
import { refusePassword } from "../unattended.ts";

let shell: Shell | undefined;
let secrets: string[] = [];
let fence = "";
let isEvaluating = false;
let isEnding = false;

const redact = (text: string): string => redactSecrets(text, secrets);

function send(message: FromChild): Promise<unknown> {
  return new Promise((resolve) => process.send!(message, resolve));
}

/** Sets the process's real environment, which is what the Worker, and so a script, sees. */
function replaceEnvironment(variables: Variables): void {
  for (const name of Object.keys(Deno.env.toObject())) if (!(name in variables)) Deno.env.delete(name);
  for (const [name, value] of Object.entries(variables)) Deno.env.set(name, value);
}

function startShell({ uri = "", flags, readsWorkingFolder, isReadOnly }: Setup): Shell {
  secrets = secretsOf(uri);
  const say = (message: string): void => void writeAll("stderr", `${redact(message)}\n`);
  const warn = createWarn(say);
  return new Shell({
    isReadOnly,
    grants: new Grants(flags, { scriptPaths: [], readsWorkingFolder }),
    settings: new SettingsStore(undefined, warn),
    sandbox: {
      isInteractive: true,
      isAtTerminal: false,
      colors: false,
      deepInspect: true,
      guardFormulas: false,
      args: [],
    },
    warn,
    redact,
    writeLog: (line) => void writeAll("stderr", line),
    askPassword: refusePassword,
    onExit: (code) => void send({ type: "quit", code }).then(end),
    onUncaught: ({ text }) => say(text),
  });
}

async function start(setup: Setup): Promise<SandboxResult> {
  fence = setup.fence;
  process.env = setup.ofHost;
  const started = shell = startShell(setup);
  started.prepare();
  const connect = async (uri: string): Promise<void> => await started.connect({ uri, options: {} });
  const [loaded] = await Promise.all([started.ready(), setup.uri && connect(setup.uri)]);
  replaceEnvironment(setup.ofScripts);
  return loaded;
}

async function evaluate(source: string): Promise<SandboxResult> {
  isEvaluating = true;
  try {
    return await shell!.evaluate({ source, result: "return", isForProgram: true });
  } finally {
    isEvaluating = false;
  }
}

async function answer(work: Promise<SandboxResult>): Promise<void> {
  const result = await work.catch((error: Error): SandboxResult => ({
    failure: bareFailure(error),
    snapshot: takeSnapshot(error),
  }));
  const { failure } = result;
  if (failure) result.failure = { ...failure, message: redact(failure.message), text: redact(failure.text) };
  writeAll("stdout", fence);
  writeAll("stderr", fence);
  await send({ type: "answer", result });
}

/** The exit also ends a Worker that nothing else can stop. */
async function end(): Promise<void> {
  // A second call must not exit while the first is closing the shell.
  if (isEnding) return;
  isEnding = true;
  await shell?.[Symbol.asyncDispose]().catch(() => {});
  Deno.exit(0);
}

async function handle(message: ToChild): Promise<void> {
  switch (message.type) {
    case "start":
      return await answer(start(message.setup));
    case "evaluate":
      return await answer(evaluate(message.source));
    case "interrupt":
      // Wait a turn, since an `evaluate` that came just before has not reached the Worker yet. With none running, do
      // nothing.
      if (!isEvaluating) return;
      await nextTurn();
      if (isEvaluating) await shell!.interrupt();
      return;
    case "close":
      // Only an idle shell gets time to finish. Running code is cut off, and its `evaluate` rejects.
      if (!isEvaluating) await Promise.race([shell?.finish({ waits: false }), delay(STOP_LIMITS.code)]);
      return await end();
  }
}

/** Serves the parent until it closes the shell, or is gone. */
export function serve(): void {
  adoptLockfileCopy();
  // A terminal sends Ctrl+C to this process too, but what it means is for the parent to say.
  process.on("SIGINT", () => {});
  process.on("disconnect", end);
  process.on("message", (message) => void handle(message as ToChild));
}
