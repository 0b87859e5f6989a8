// The half of the host that needs the driver. It is loaded while the Worker starts, or not at all under --nodb.
import { setTimeout as delay } from "node:timers/promises";
import { SCOPE } from "../api/api-object.ts";
import { databaseOf, toConnectionString } from "../api/connecting/address.ts";
import type { Target } from "../api/connecting/target.ts";
import { parseUri } from "../api/connecting/uri.ts";
import type { Context } from "../api/context.ts";
import type { Database } from "../api/database/database.ts";
import { Connection } from "../api/connection/connection.ts";
import { Mongo } from "../api/mongo/mongo.ts";
import type { Scope } from "../api/scope.ts";
import { MongoshInterruptedError } from "../base/errors.ts";
import { STOP_LIMITS } from "../base/stop-limits.ts";
import type { Reply, Request } from "../protocol/messages.ts";
import type { DatabaseReference, Reference } from "../protocol/references.ts";
import { Calls, untilAborted } from "./calls.ts";
import { Dispatcher } from "./dispatcher.ts";
import { requireEncryptionAccess } from "./grants/encryption.ts";
import type { Grants } from "./grants/grants.ts";
import type { ShellOptions } from "./options.ts";
import { FileLookup } from "./services/file-lookup.ts";
import { ShellApi } from "./services/shell-api.ts";
import { ShellConfig } from "./services/shell-config.ts";
import { ShellLog } from "./services/shell-log.ts";

type Answer = Omit<Reply, "id">;

export class Backend {
  readonly #dispatcher: Dispatcher;
  readonly #context: Context;
  readonly #grants: Grants;
  readonly #calls: Calls;
  /** The connection that the user named, which decides where scripts may connect. */
  #named: Connection | undefined;
  #database: Database | undefined;

  constructor(options: ShellOptions, history: () => string[]) {
    const { grants, settings, isReadOnly, confirm, confirmSlip, warn, redact, writeLog, askPassword } = options;
    this.#grants = grants;
    this.#context = {
      get settings() {
        return settings.values;
      },
      connections: new Set(),
      takesRawDocuments: true,
      isReadOnly,
      cryptSharedLibPath: options.cryptSharedLibPath,
      confirm: confirm && ((action, connection) => confirm(action, this.#otherServerOf(connection))),
      confirmSlip: confirmSlip && ((action, connection) => confirmSlip(action, this.#otherServerOf(connection))),
      warn,
      askPassword,
      authorize: (target) => this.#authorize(target),
      authorizeEncryption: (options) => requireEncryptionAccess(grants, options),
      pause: (milliseconds) => this.#calls.pause(milliseconds),
    };
    this.#calls = new Calls(this.#context.connections, warn);
    this.#dispatcher = new Dispatcher([
      new ShellApi(this.#context, history),
      new ShellConfig(settings, grants, options.sandbox.isInteractive ? undefined : warn),
      new ShellLog(settings, redact, writeLog),
      new FileLookup(grants),
    ]);
  }

  /** The database that the sandbox's `db` names. */
  get database(): Database | undefined {
    return this.#database;
  }

  get isOnOtherServer(): boolean {
    return this.#database !== undefined && this.#otherServerOf(this.#database[SCOPE].connection) !== undefined;
  }

  /** Opens the connection that the user named, and makes its database the current one. */
  async connect(target: Target): Promise<void> {
    this.#named = await Connection.open(target, this.#context);
    this.#grants.allowServer(target.uri);
    this.#database = new Mongo(this.#named).getDB(databaseOf(target.uri));
  }

  /** Ignores a forged reference. */
  use(reference: DatabaseReference): void {
    this.#database = this.objectOf(reference) as Database | undefined ?? this.#database;
  }

  /** For the current database, which is about to be sent. */
  referenceOfDatabase(): DatabaseReference | undefined {
    return this.#database && this.#dispatcher.objects.referenceOf(this.#database) as DatabaseReference;
  }

  /** Gives nothing if the reference names no object that the sandbox holds. */
  objectOf(reference: Reference): object | undefined {
    try {
      return this.#dispatcher.objects.resolve(reference);
    } catch {
      return undefined;
    }
  }

  release(handle: number, arrivals: number): void {
    this.#dispatcher.objects.release(handle, arrivals).catch(
      () => {/* No call waits for this, and the server times out what is left. */},
    );
  }

  /** Lets go of all that a Worker held, the session of the current database too. */
  forgetSandbox(): void {
    this.#database &&= this.#database.getMongo().getDB(this.#database.getName());
    void this.#dispatcher.objects.releaseAll();
  }

  async serve(request: Request): Promise<Answer> {
    const end = this.#calls.begin(request);
    try {
      const dropped = this.#droppedConnectionOf(request);
      return await (dropped ? this.#serveAfterRevival(dropped, request) : this.#dispatcher.answer(request));
    } finally {
      end();
    }
  }

  answerWithError(error: unknown): Answer {
    return this.#dispatcher.answerWithError(error);
  }

  /** Ends the work that stopped code has begun on the servers. */
  stopWork(): Promise<void> {
    return this.#calls.stop(true);
  }

  /** Has `stopWork` wait no longer. */
  giveUp(): void {
    this.#calls.giveUp("Ctrl+C was pressed again");
  }

  /** Stops the calls that are under way, and closes the connections. */
  async close(): Promise<void> {
    const cause = `the server had not confirmed the stop after ${STOP_LIMITS.exit / 1000} seconds`;
    const timer = setTimeout(() => this.#calls.giveUp(cause), STOP_LIMITS.exit);
    await this.#calls.stop(false).finally(() => clearTimeout(timer));
    await this.#endEach((connection) => connection.close());
  }

  /** Unlike `close`, ends only reads and open transactions. With `awaitsWrites`, it then waits for the writes. */
  async leave(awaitsWrites: boolean): Promise<void> {
    const connections = [...this.#context.connections];
    await this.#endEach((connection) => connection.leave());
    if (awaitsWrites) await Promise.all(connections.map((connection) => connection.awaitWrites()));
  }

  /** A server that does not answer must not hold the exit. */
  async #endEach(end: (connection: Connection) => Promise<void>): Promise<void> {
    const ended = Promise.allSettled([...this.#context.connections].map(end));
    await Promise.race([ended, delay(STOP_LIMITS.exitClose, null, { ref: false })]);
  }

  #droppedConnectionOf({ target }: Request): Connection | undefined {
    const dropped = [...this.#context.connections].filter(({ hasHungUp }) => hasHungUp);
    if (dropped.length === 0) return undefined;
    const object = this.objectOf(target?.kind === "admin" ? target.database : target);
    const scope = (object as { [SCOPE]?: Scope } | undefined)?.[SCOPE];
    return object && dropped.find((connection) => scope === undefined || scope.connection === connection);
  }

  async #serveAfterRevival(connection: Connection, request: Request): Promise<Answer> {
    const { signal } = this.#calls;
    const failure = await Promise.race([connection.reconnect(), untilAborted(signal)]);
    // Ctrl+C came while the server was away, so this call must not run now that it is back.
    if (signal.aborted) return this.answerWithError(new MongoshInterruptedError());
    const answer = await this.#dispatcher.answer(request);
    return answer.threw && failure !== undefined ? this.answerWithError(failure) : answer;
  }

  /** The hosts of a connection, if they are not among those that the user named, or the members of their set. */
  #otherServerOf(connection: Connection): string | undefined {
    if (this.#named === undefined || connection === this.#named) return undefined;
    const [hosts, named] = [connection, this.#named].map(({ target }) => parseUri(target.uri).hosts);
    const known = [...named, ...this.#named.members];
    return hosts.every((host) => known.includes(host)) ? undefined : hosts.join();
  }

  async #authorize(target: Target): Promise<void> {
    if (this.#named === undefined) this.#grants.allowServer(toConnectionString());
    else this.#grants.allowMembers(this.#named.members);
    await this.#grants.requireConnection(target);
  }
}
