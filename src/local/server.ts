// The private mongod behind `--local`: started by the first shell on a folder, and stopped by the last.
import { join } from "node:path";
import { MongoshRuntimeError, MongoshUnimplementedError } from "../base/errors.ts";
import { awaitPrimary, requestShutdown } from "./admin.ts";
import { type Context, waitUntil } from "./context.ts";
import { findMongod } from "./find-mongod.ts";
import { hasData, NAMES, prepareFolder, readDataVersion, writeDataVersion } from "./folder.ts";
import { acquireLock } from "./lock.ts";
import { MongodProcess, serverPid, serverRuns } from "./mongod-process.ts";
import { Seat } from "./seat.ts";
import { accepts, type Address, makeAddress } from "./socket.ts";

export interface LocalServerOptions extends Context {
  /** Where the data lives; by default, in the user's data folder. */
  directory?: string;
}

/** Disposal leaves the server, and waits for it to stop if no other shell uses it. */
export interface LocalServer extends AsyncDisposable {
  /** The connection string of its socket. It names no database, and its `directConnection=true` must be kept. */
  uri: string;
}

const STOP_LIMIT_MS = 60_000;

function takeTurn(folder: string, context: Context): Promise<Disposable> {
  return acquireLock(join(folder, NAMES.turn), "another dmsh, which is starting or stopping the server", context);
}

class Attendance implements LocalServer {
  readonly uri: string;
  readonly #folder: string;
  readonly #address: Address;
  readonly #context: Context;
  readonly #seat: Seat;
  #started: MongodProcess | undefined;
  #left: Promise<void> | undefined;

  constructor(folder: string, address: Address, context: Context) {
    this.uri = address.uri;
    this.#folder = folder;
    this.#address = address;
    this.#context = context;
    this.#seat = new Seat(folder, address.aliasFolder);
  }

  /** Joins the folder's server, or starts it. The caller holds the folder's turn. */
  async arrive(): Promise<void> {
    const dataVersion = await readDataVersion(this.#folder);
    if (await this.#takeSeat() === "no server") return await this.#start(dataVersion);
    await awaitPrimary(this.#address, async () => {
      if (await serverRuns(this.#folder)) return;
      throw new MongoshRuntimeError("The local server stopped as dmsh joined it. Run dmsh again to start it anew.");
    }, this.#context);
  }

  /** Leaves, and stops the server if no other shell uses it. The caller holds the folder's turn. */
  async depart(): Promise<void> {
    await using seat = this.#seat;
    if (!await seat.leave()) return;
    if (await accepts(this.#address)) await requestShutdown(this.#address);
    else this.#started?.terminate();
    const isGone = async () => this.#started?.hasEnded !== false && !await serverRuns(this.#folder);
    // Not under the caller's signal: a start that was given up must still clean up.
    const { report } = this.#context;
    if (await waitUntil(isGone, { what: "the local server to stop", limitMs: STOP_LIMIT_MS }, { report })) return;
    report(`The local server (process ${await serverPid(this.#folder)}) has not stopped yet.`);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#left ??= (async () => {
      try {
        using _turn = await takeTurn(this.#folder, { report: this.#context.report });
        await this.depart();
      } catch (error) {
        if (!(error instanceof Deno.errors.NotFound)) throw error;
        // The folder was moved or deleted under us.
        this.#started?.terminate();
        await this.#seat[Symbol.asyncDispose]();
      }
    })();
  }

  async #takeSeat(): Promise<"server runs" | "no server"> {
    let runs = false;
    const isSeated = async () => {
      runs = await serverRuns(this.#folder);
      // One that runs but does not answer is on its way up or down, or is not ours.
      if (runs && !await accepts(this.#address)) return false;
      if (await this.#seat.take({ serverRuns: runs })) return true;
      await requestShutdown(this.#address);
      return false;
    };
    const what = `the mongod that is using ${this.#folder}`;
    if (await waitUntil(isSeated, { what, limitMs: STOP_LIMIT_MS }, this.#context)) {
      return runs ? "server runs" : "no server";
    }
    throw new MongoshRuntimeError(
      `The data in ${this.#folder} is in use by a mongod that does not answer on ${NAMES.socket} ` +
        `(process ${await serverPid(this.#folder)}). Stop that process, and run dmsh again.`,
    );
  }

  async #start(dataVersion: string | undefined): Promise<void> {
    const mongod = await findMongod({ folder: this.#folder, version: dataVersion }, this.#context);
    this.#context.signal?.throwIfAborted();
    const isNew = !hasData(this.#folder);
    if (isNew) await writeDataVersion(this.#folder, mongod.version);
    const started = this.#started = new MongodProcess(mongod, this.#folder);
    await this.#seat.watch(started.pid);
    await awaitPrimary(this.#address, () => started.assertAlive(), this.#context);
    // Only now, so that a server that failed to open the data does not lock the right one out.
    if (!isNew && dataVersion !== mongod.version) await writeDataVersion(this.#folder, mongod.version);
  }
}

/** Starts a private one-member replica set on a Unix socket, or joins the one that another shell has started. */
export async function startLocalServer(options: LocalServerOptions): Promise<LocalServer> {
  if (Deno.build.os === "windows") {
    throw new MongoshUnimplementedError(
      "--local needs a Unix socket, which mongod does not offer on Windows. " +
        "Run dmsh under WSL, or start mongod yourself and give dmsh its address.",
    );
  }
  const context = { report: (message: string) => options.report(message), signal: options.signal };
  const folder = await prepareFolder(options.directory);
  using _turn = await takeTurn(folder, context);
  const attendance = new Attendance(folder, await makeAddress(folder), context);
  try {
    await attendance.arrive();
    return attendance;
  } catch (error) {
    await attendance.depart();
    throw error;
  }
}
