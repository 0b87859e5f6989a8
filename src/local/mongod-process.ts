// Starting mongod in a folder, and telling whether one runs there.
import { join } from "node:path";
import { MongoshRuntimeError } from "../base/errors.ts";
import { NAMES } from "./folder.ts";
import { isLocked } from "./waiting.ts";
import { type Data, explainRefusal } from "./upgrades.ts";
import type { Mongod } from "./version.ts";

export const REPLICA_SET = "local";

/** Relative, so that neither the length of the folder's path nor a move of the folder matters to mongod. */
export const MEMBER = `./${NAMES.socket}`;

const EXIT_NEEDS_OTHER_VERSION = 62;

const FLAGS = [
  ["--dbpath", NAMES.data],
  ["--bind_ip", MEMBER],
  ["--nounixsocket"],
  ["--replSet", REPLICA_SET],
  ["--oplogSize", "128"],
  ["--wiredTigerCacheSizeGB", "0.5"],
  // The default reserves 300 MB of journal for even an empty database.
  ["--wiredTigerEngineConfigString", "log=(file_max=16MB)"],
  ["--setParameter", "diagnosticDataCollectionEnabled=false"],
  ["--setParameter", "shutdownTimeoutMillisForSignaledShutdown=0"],
  ["--quiet"],
].flat();

export function serverRuns(folder: string): Promise<boolean> {
  return isLocked(join(folder, NAMES.serverLock));
}

export async function serverPid(folder: string): Promise<string> {
  return (await Deno.readTextFile(join(folder, NAMES.serverLock)).catch(() => "")).trim();
}

function faultIn(line: string): string | undefined {
  try {
    const { s: severity, msg, attr } = JSON.parse(line);
    const detail = attr?.error ?? attr?.message ?? attr?.reason;
    if (severity !== "E" && severity !== "F") return undefined;
    return detail ? `${msg}: ${typeof detail === "string" ? detail : JSON.stringify(detail)}` : msg;
  } catch {
    return line.trim() || undefined;
  }
}

/** A mongod that this shell started. It runs in a session of its own, out of reach of the terminal's Ctrl+C. */
export class MongodProcess {
  readonly #version: string;
  readonly #data: Data;
  readonly #child: Deno.ChildProcess;
  #status: Deno.CommandStatus | undefined;

  constructor(mongod: Mongod, data: Data) {
    const { folder } = this.#data = data;
    this.#version = mongod.version;
    Deno.mkdirSync(join(folder, NAMES.data), { recursive: true, mode: 0o700 });
    try {
      Deno.renameSync(join(folder, NAMES.log), join(folder, NAMES.previousLog));
    } catch { /* This is the first start. */ }
    this.#child = new Deno.Command("/bin/sh", {
      // Not --logpath, which would miss what goes wrong before the log is open.
      args: ["-c", `exec "$@" >${NAMES.log} 2>&1`, "sh", mongod.path, ...FLAGS],
      cwd: folder,
      stdin: "null",
      stdout: "null",
      stderr: "null",
      detached: true,
    }).spawn();
    this.#child.status.then((status) => this.#status = status);
    this.#child.unref();
  }

  get pid(): number {
    return this.#child.pid;
  }

  get hasEnded(): boolean {
    return this.#status !== undefined;
  }

  terminate(): void {
    try {
      this.#child.kill("SIGTERM");
    } catch { /* It has ended already. */ }
  }

  /** Throws what mongod said, if it has ended. */
  async assertAlive(): Promise<void> {
    if (this.#status === undefined) return;
    const { code, signal } = this.#status;
    const log = join(this.#data.folder, NAMES.log);
    const fault = (await Deno.readTextFile(log).catch(() => "")).split("\n").map(faultIn).find(Boolean);
    const refusal = fault && explainRefusal(fault, this.#version, this.#data);
    if (refusal) throw new MongoshRuntimeError(refusal);
    const advice = code === EXIT_NEEDS_OTHER_VERSION
      ? "\nThe data needs another version: set DMSH_MONGOD to the mongod that made it. Before an upgrade, raise the " +
        "data's feature compatibility version with that mongod (setFeatureCompatibilityVersion)."
      : "";
    throw new MongoshRuntimeError(
      `The local server ended with ${signal ?? `code ${code}`} as it started` +
        `${fault ? `: ${fault.slice(0, 500)}` : "."}${advice}\nIts log is ${log}`,
    );
  }
}
