// The half of the host that needs the driver. It is loaded while the Worker starts, or not at all under --nodb.
import { setTimeout as delay } from "node:timers/promises";
import { SCOPE } from "../api/api-object.ts";
import { databaseOf, toConnectionString } from "../api/connecting/address.ts";
import type { Target } from "../api/connecting/target.ts";
import type { Context } from "../api/context.ts";
import type { Database } from "../api/database/database.ts";
import { Connection } from "../api/mongo/connection.ts";
import { hasOperations } from "../api/mongo/hang-up.ts";
import { Mongo } from "../api/mongo/mongo.ts";
import { isTooOldToStop, killOperations } from "../api/mongo/stop-work.ts";
import type { Scope } from "../api/scope.ts";
import { MongoshInterruptedError } from "../base/errors.ts";
import type { Reply, Request } from "../protocol/messages.ts";
import type { SettingsStore } from "./config/store.ts";
import { Dispatcher } from "./dispatcher.ts";
import { requireEncryptionAccess } from "./grants/encryption.ts";
import type { Grants } from "./grants/grants.ts";
import { ShellApi } from "./services/shell-api.ts";
import { ShellConfig } from "./services/shell-config.ts";
import { ShellLog } from "./services/shell-log.ts";

export interface BackendOptions {
  grants: Grants;
  settings: SettingsStore;
  isReadOnly: boolean;
  cryptSharedLibPath?: string;
  confirm?: Context["confirm"];
  history(): string[];
  warn(message: string): void;
  redact(text: string): string;
  writeLog?(line: string): void;
  askPassword(prompt: string): Promise<string>;
}

/** How long Ctrl+C tries to kill operations before it hangs up on the server instead. */
const KILL_LIMIT_MS = 550;
/** How long it then waits for the transactions of stopped code to be aborted, and for what a hang-up left to be killed. */
const UNDO_LIMIT_MS = 250;

export class Backend {
  readonly dispatcher: Dispatcher;
  readonly #context: Context;
  readonly #grants: Grants;
  /** The connection that the user named, which decides where scripts may connect. */
  #named: Connection | undefined;
  #callsInFlight = new Set<Request>();
  #interruption = new AbortController();

  constructor(options: BackendOptions) {
    const { grants, settings, isReadOnly, confirm, history, warn, redact, writeLog, askPassword } = options;
    this.#grants = grants;
    this.#context = {
      get settings() {
        return settings.values;
      },
      connections: new Set(),
      takesRawDocuments: true,
      isReadOnly,
      cryptSharedLibPath: options.cryptSharedLibPath,
      confirm,
      warn,
      askPassword,
      authorize: (target) => this.#authorize(target),
      authorizeEncryption: (options) => requireEncryptionAccess(grants, options),
      pause: (milliseconds) => this.#pause(milliseconds),
    };
    this.dispatcher = new Dispatcher([
      new ShellApi(this.#context, history),
      new ShellConfig(settings, grants),
      new ShellLog(settings, redact, writeLog),
    ]);
  }

  /** Opens the connection that the user named, and gives its database. */
  async connect(target: Target): Promise<Database> {
    this.#named = await Connection.open(target, this.#context);
    this.#grants.allowServer(target.uri);
    return new Mongo(this.#named).getDB(databaseOf(target.uri));
  }

  async serve(request: Request): Promise<Omit<Reply, "id">> {
    const calls = this.#callsInFlight;
    calls.add(request);
    try {
      const dropped = this.#droppedConnectionOf(request);
      return await (dropped ? this.#serveAfterRevival(dropped, request) : this.dispatcher.answer(request));
    } finally {
      calls.delete(request);
    }
  }

  /** Ends the work of every connection, here and on its server. */
  async stopWork(): Promise<void> {
    const dropped = await this.#stopCalls();
    const undoing = [
      ...[...this.#context.connections].flatMap((connection) => connection.undoInterrupted()),
      ...dropped.map((connection) => connection.revive()),
    ];
    if (undoing.length > 0) {
      await Promise.race([Promise.allSettled(undoing), delay(UNDO_LIMIT_MS, null, { ref: false })]);
    }
  }

  #droppedConnectionOf({ target }: Request): Connection | undefined {
    const dropped = [...this.#context.connections].filter(({ isDropped }) => isDropped);
    if (dropped.length === 0) return undefined;
    try {
      const object = this.dispatcher.objects.resolve(target.kind === "helper" ? target.database : target);
      const scope = (object as { [SCOPE]?: Scope })[SCOPE];
      return dropped.find((connection) => scope === undefined || scope.connection === connection);
    } catch {
      return undefined;
    }
  }

  async #serveAfterRevival(connection: Connection, request: Request): Promise<Omit<Reply, "id">> {
    const { signal } = this.#interruption;
    const stopped = new Promise((resolve) => signal.addEventListener("abort", resolve));
    const failure = await Promise.race([connection.revive(), stopped]);
    // Ctrl+C came while the server was away, so this call must not run now that it is back.
    if (signal.aborted) return this.dispatcher.answerWithError(new MongoshInterruptedError());
    const answer = await this.dispatcher.answer(request);
    return answer.threw && failure !== undefined ? this.dispatcher.answerWithError(failure) : answer;
  }

  /** Gives the connections that it had to hang up on. */
  async #stopCalls(): Promise<Connection[]> {
    const connections = [...this.#context.connections].filter(({ isDropped }) => !isDropped);
    const calls = this.#callsInFlight;
    this.#callsInFlight = new Set();
    this.#interruption.abort();
    this.#interruption = new AbortController();
    if (calls.size === 0) return [];
    const limit = AbortSignal.timeout(KILL_LIMIT_MS);
    const expired = new Promise((resolve) => limit.addEventListener("abort", resolve));
    for (const connection of connections) connection.isStopping = true;
    const tries = connections.flatMap((connection) => [
      killOperations(connection, () => calls.size === 0, limit),
      ...connection.isBusy ? [this.#warnIfTooOld(connection, limit)] : [],
    ]);
    await Promise.race([Promise.allSettled(tries), expired]);
    for (const connection of connections) connection.isStopping = false;
    // A call that outlived this may be waiting for a server that is away, and must not run when that returns.
    if (calls.values().every((call) => call.target?.kind === "service")) return [];
    const waiting = connections.filter((connection) => hasOperations(connection.clientForStopping));
    const dropped = waiting.length > 0 ? waiting : connections;
    for (const connection of dropped) connection.drop();
    if (dropped.length > 0) {
      this.#context.warn(
        "Warning: the server did not answer in time, so the shell hung up. Its sessions and cursors are closed.",
      );
    }
    return dropped;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#context.connections].map((connection) => connection.close()));
  }

  async #warnIfTooOld(connection: Connection, limit: AbortSignal): Promise<void> {
    if (!await isTooOldToStop(connection, limit)) return;
    this.#context.warn(
      `Warning: MongoDB ${connection.serverVersion} is too old to end work for a client that leaves. ` +
        "It may still be running: see db.currentOp() and db.killOp().",
    );
  }

  async #authorize(target: Target): Promise<void> {
    if (this.#named === undefined) this.#grants.allowServer(toConnectionString());
    else this.#grants.allowMembers(this.#named.members);
    await this.#grants.requireConnection(target);
  }

  #pause(milliseconds: number): Promise<void> {
    const { signal } = this.#interruption;
    return new Promise((resolve, reject) => {
      const stop = (): void => {
        clearTimeout(timer);
        reject(new MongoshInterruptedError());
      };
      const timer = setTimeout(() => {
        signal.removeEventListener("abort", stop);
        resolve();
      }, milliseconds);
      signal.addEventListener("abort", stop, { once: true });
    });
  }
}
