// The private mongod behind `--local`: started by the first shell on a folder, and stopped by the last.
import { join } from "node:path";
import { MongoshRuntimeError, MongoshUnimplementedError } from "../base/errors.ts";
import { askFeatureState, awaitPrimary, requestShutdown } from "./admin.ts";
import { acquireLock, type StartContext, waitUntil } from "./waiting.ts";
import { findMongod, reportUnusedMongod } from "./find-mongod.ts";
import { hasData, NAMES, prepareFolder, readDataVersion, readFeatureVersion, writeDataVersion } from "./folder.ts";
import { MongodProcess, serverPid, serverRuns } from "./mongod-process.ts";
import { Lease } from "./lease.ts";
import { accepts, type Address, makeAddress } from "./socket.ts";
import { type Data, type FeatureState, noteOnFeatures } from "./upgrades.ts";

export interface LocalServerOptions extends StartContext {
  /** Where the data lives; by default, in the user's data folder. */
  directory?: string;
}

/** Disposal leaves the server, and waits for it to stop if no other shell uses it. */
export interface LocalServer extends AsyncDisposable {
  /** The connection string of its socket. It names no database, and its `directConnection=true` must be kept. */
  uri: string;
}

const STOP_LIMIT_MS = 60_000;

function lockFolder(folder: string, context: StartContext): Promise<Disposable> {
  return acquireLock(join(folder, NAMES.folderLock), "another dmsh, which is starting or stopping the server", context);
}

/** In the middle of a change, the data is of neither feature version. */
function settledVersion(state: FeatureState | undefined): string | undefined {
  return state?.targetVersion === undefined ? state?.version : undefined;
}

/** One shell's use of the server that all shells on a folder share. */
class SharedServer implements LocalServer {
  readonly uri: string;
  readonly #folder: string;
  readonly #address: Address;
  readonly #context: StartContext;
  readonly #lease: Lease;
  #started: MongodProcess | undefined;
  #left: Promise<void> | undefined;

  constructor(folder: string, address: Address, context: StartContext) {
    this.uri = address.uri;
    this.#folder = folder;
    this.#address = address;
    this.#context = context;
    this.#lease = new Lease(folder, address.aliasFolder);
  }

  /** Joins the folder's server, or starts it. The caller holds the folder's lock. */
  async join(): Promise<void> {
    const folder = this.#folder;
    const data = { folder, version: await readDataVersion(folder), featureVersion: await readFeatureVersion(folder) };
    if (await this.#takeLease() === "no server") return await this.#start(data);
    await awaitPrimary(this.#address, async () => {
      if (await serverRuns(this.#folder)) return;
      throw new MongoshRuntimeError("The local server stopped as dmsh joined it. Run dmsh again to start it anew.");
    }, this.#context);
    if (data.version !== undefined) await reportUnusedMongod(data.version, this.#context);
  }

  /** Leaves, and stops the server if no other shell uses it. The caller holds the folder's lock. */
  async leave(): Promise<void> {
    await using lease = this.#lease;
    if (!await lease.release()) return;
    if (await accepts(this.#address)) {
      // A full disk must not keep the server running.
      await this.#recordFeatures().catch(() => {});
      await requestShutdown(this.#address);
    } else this.#started?.terminate();
    const isGone = async () => this.#started?.hasEnded !== false && !await serverRuns(this.#folder);
    // Not under the caller's signal: a start that was given up must still clean up.
    const { report } = this.#context;
    if (await waitUntil(isGone, { what: "the local server to stop", limitMs: STOP_LIMIT_MS }, { report })) return;
    report(`The local server (process ${await serverPid(this.#folder)}) has not stopped yet.`);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#left ??= (async () => {
      try {
        using _lock = await lockFolder(this.#folder, { report: this.#context.report });
        await this.leave();
      } catch (error) {
        if (!(error instanceof Deno.errors.NotFound)) throw error;
        // The folder was moved or deleted under us.
        this.#started?.terminate();
        await this.#lease[Symbol.asyncDispose]();
      }
    })();
  }

  async #takeLease(): Promise<"server runs" | "no server"> {
    let runs = false;
    const hasLease = async () => {
      runs = await serverRuns(this.#folder);
      // One that runs but does not answer is on its way up or down, or is not ours.
      if (runs && !await accepts(this.#address)) return false;
      if (await this.#lease.take({ serverRuns: runs })) return true;
      await requestShutdown(this.#address);
      return false;
    };
    const what = `the mongod that is using ${this.#folder}`;
    if (await waitUntil(hasLease, { what, limitMs: STOP_LIMIT_MS }, this.#context)) {
      return runs ? "server runs" : "no server";
    }
    throw new MongoshRuntimeError(
      `The data in ${this.#folder} is in use by a mongod that does not answer on ${NAMES.socket} ` +
        `(process ${await serverPid(this.#folder)}). Stop that process, and run dmsh again.`,
    );
  }

  async #start(data: Data): Promise<void> {
    const mongod = await findMongod(data, this.#context);
    this.#context.signal?.throwIfAborted();
    if (!hasData(this.#folder)) await writeDataVersion(this.#folder, mongod.version);
    const started = this.#started = new MongodProcess(mongod, data);
    await this.#lease.watch(started.pid);
    await awaitPrimary(this.#address, () => started.assertAlive(), this.#context);
    const features = await askFeatureState(this.#address);
    // Only now, so that a server that failed to open the data does not lock the right one out.
    await writeDataVersion(this.#folder, mongod.version, settledVersion(features));
    const note = features && noteOnFeatures(features, mongod.version, data);
    if (note) this.#context.report(note);
  }

  /** The user may have changed the feature version, which decides what other releases can open the data. */
  async #recordFeatures(): Promise<void> {
    const [version, features] = await Promise.all([readDataVersion(this.#folder), askFeatureState(this.#address)]);
    if (version && features) await writeDataVersion(this.#folder, version, settledVersion(features));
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
  using _lock = await lockFolder(folder, context);
  const server = new SharedServer(folder, await makeAddress(folder), context);
  try {
    await server.join();
    return server;
  } catch (error) {
    await server.leave();
    throw error;
  }
}
