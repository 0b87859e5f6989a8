import type { BSON, DbOptions, MongoClient, ServerSessionId } from "mongodb";
import { setTimeout as delay } from "node:timers/promises";
import { MongoshInterruptedError } from "../../base/errors.ts";
import { VERSION } from "../../base/version.ts";
import { checkDriver } from "../../driver/check.ts";
import { exactReplyOptions } from "../../driver/replies.ts";
import { interceptCommands, type OutgoingCommand, type Send } from "../../driver/interception.ts";
import { shortenServerSelection } from "../../driver/server-selection.ts";
import { pruneSessionsSeldom } from "../../driver/sessions.ts";
import { hangUp } from "../../driver/sockets.ts";
import { FUNCTIONS_ARE_STORED } from "../arguments/options.ts";
import { openClient } from "../connecting/open.ts";
import type { Target } from "../connecting/target.ts";
import { optionOf, parseUri } from "../connecting/uri.ts";
import type { Context } from "../context.ts";
import { decodingOfTarget, SHELL_DECODING } from "../arguments/decoding.ts";
import { classified, guard } from "../guards/guards.ts";
import { Transaction } from "../session/transaction.ts";
import { sendUntilAborted } from "./aborted-writes.ts";
import { closeClient, leaveWritesRunning, survivingWrites } from "./closing.ts";
import { POLL_MS } from "./kill-operations.ts";
import { isOwnCommand, killSessions } from "./own-commands.ts";
import { checkedTimeLimit, sendInTime } from "./time-limit.ts";
import { membersOf } from "./topology.ts";
import { stillRunningNotice, Traffic } from "./traffic.ts";

/** Values go to the server and come back as they do in mongosh. */
const VALUE_OPTIONS = { ...SHELL_DECODING, serializeFunctions: true } as const;
/** What may still be sent while work is being stopped. */
const CLEANING_UP = ["killCursors", "abortTransaction", "endSessions"];

/** The driver's client behind a `Mongo`. It can be replaced, for a new login or after Ctrl+C. */
export class Connection {
  /** The read preference and concerns that the user has set since connecting. */
  readonly defaults: DbOptions = {};
  /** In the client's metadata, where the server shows it beside each of our operations. */
  readonly tag: string = `dmsh-${crypto.randomUUID()}`;
  /**
   * Clean-ups to run once Ctrl+C has stopped the running operations, such as aborting a transaction. Keyed by their
   * owner.
   */
  readonly afterStop: Map<object, () => Promise<void>> = new Map();
  /** As the server last reported it, if it was asked. */
  serverVersion: string | undefined;
  /** The options, such as `promoteValues`, by which the address asks for other types in what is read. */
  readonly decoding: BSON.DeserializeOptions;
  #target: Target;
  #client!: MongoClient;
  /** The `timeoutMS` of the address or its options. */
  #timeLimit: number | undefined;
  #hasHungUp = false;
  #traffic!: Traffic;
  #isStopping = false;
  /** One function for each pending `unlessStopped`, which makes it fail. */
  readonly #waits: Set<() => void> = new Set();
  /**
   * Settles when the clean-ups of `undoStopped` have ended. Ctrl+C waits only briefly for them, and `close` for the
   * rest.
   */
  #undone: Promise<void> = Promise.resolve();
  #reconnecting: { failure: Promise<unknown>; aborter: AbortController } | undefined;
  /** The sessions that the server may still work for, since `hangUp`. */
  #orphanedSessions: ServerSessionId[] = [];

  private constructor(target: Target, readonly context: Context) {
    this.#target = target;
    this.decoding = decodingOfTarget(target);
  }

  static async open(target: Target, context: Context): Promise<Connection> {
    const connection = new Connection(target, context);
    await connection.reopen(target);
    return connection;
  }

  /** Holds the credentials: never to be shown, or sent to the sandbox. */
  get target(): Target {
    return this.#target;
  }

  /** While Ctrl+C is being handled, no new operation starts. */
  get isStopping(): boolean {
    return this.#isStopping;
  }

  get client(): MongoClient {
    if (this.isStopping) throw new MongoshInterruptedError();
    return this.#client;
  }

  /** The client, also while Ctrl+C is being handled. */
  get clientForStopping(): MongoClient {
    return this.#client;
  }

  /** The commands that the present client has sent, and has had no answer to. */
  get traffic(): Traffic {
    return this.#traffic;
  }

  /** Whether a command is on its way or being run. */
  get isBusy(): boolean {
    return this.#traffic.running.size > 0;
  }

  /** The members of the server's replica set, as it reports them. */
  get members(): string[] {
    return membersOf(this.#client);
  }

  /** Whether `hangUp` has left it without a client, until `reconnect`. */
  get hasHungUp(): boolean {
    return this.#hasHungUp;
  }

  /** Changes to a new client. If that cannot connect or log in, the old one stays. */
  async reopen(target: Target = this.#target, signal?: AbortSignal): Promise<void> {
    const driverInfo = { name: "dmsh", version: VERSION, platform: this.tag };
    const warn = (message: string): void => this.context.warn(message);
    const options = { ...exactReplyOptions(warn), ...target.options, ...VALUE_OPTIONS, driverInfo };
    if (options.autoEncryption) {
      options.autoEncryption = (await import("../encryption/driver-options.ts")).autoEncryptionFor(target);
    }
    const given = (name: string): unknown => optionOf(parseUri(target.uri), target.options, name);
    if (`${given("serializeFunctions")}` === "false") warn(FUNCTIONS_ARE_STORED);
    const timeLimit = checkedTimeLimit(given("timeoutMS"));
    const client = await openClient({ ...target, options }, signal, warn);
    signal?.addEventListener("abort", () => hangUp(client));
    await checkDriver(client, warn).catch(async (error) => {
      await client.close().catch(() => {/* The first error is the one that matters. */});
      throw error;
    });
    const traffic = new Traffic();
    interceptCommands(client, (command, send) => this.#pass(client, traffic, command, send));
    shortenServerSelection(client);
    pruneSessionsSeldom(client);
    await killSessions(client, this.#orphanedSessions.splice(0)).catch(() => {/* The server times them out. */});
    signal?.throwIfAborted();
    const previous: MongoClient | undefined = this.#hasHungUp ? undefined : this.#client;
    this.#traffic = traffic;
    this.#client = client;
    this.#target = target;
    this.#timeLimit = timeLimit;
    this.#hasHungUp = false;
    this.context.connections.add(this);
    await previous?.close();
  }

  /** Keeps new operations from starting until it is disposed of, and fails the reads that wait for data. */
  beginStop(): Disposable {
    this.#isStopping = true;
    this.#waits.forEach((giveUp) => giveUp());
    return { [Symbol.dispose]: () => void (this.#isStopping = false) };
  }

  /**
   * For a read that waits for data, as of a change stream. A server may not wake it for a kill, so Ctrl+C does not
   * wait for it, but calls `leave` and fails it here.
   */
  unlessStopped<Result>(read: Promise<Result>, leave: () => Promise<void>): Promise<Result> {
    const stopped = Promise.withResolvers<never>();
    const giveUp = (): void => {
      stopped.reject(new MongoshInterruptedError());
      leave().catch(() => {/* The server times its cursor out. */});
    };
    this.#waits.add(giveUp);
    return Promise.race([read, stopped.promise]).finally(() => this.#waits.delete(giveUp));
  }

  /** Starts the clean-ups in `afterStop`, and empties it. */
  undoStopped(): Promise<void>[] {
    const undoing = [...this.afterStop.values()].map((undo) => undo());
    this.afterStop.clear();
    this.#undone = Promise.allSettled([this.#undone, ...undoing]).then(() => {});
    return undoing;
  }

  /** Hangs up without waiting for a server that may not answer. Pending operations fail. */
  hangUp(): void {
    this.#hasHungUp = true;
    this.#orphanedSessions.push(...hangUp(this.#client));
  }

  /** Connects again after `hangUp`, and ends what that left on the server. Gives the error if the server is still away. */
  reconnect(): Promise<unknown> {
    const aborter = new AbortController();
    this.#reconnecting ??= {
      aborter,
      failure: this.reopen(this.#target, aborter.signal).catch((error) => error)
        .finally(() => this.#reconnecting = undefined),
    };
    return this.#reconnecting.failure;
  }

  async close(): Promise<void> {
    this.context.connections.delete(this);
    this.#reconnecting?.aborter.abort();
    if (this.#hasHungUp) return;
    const writes = survivingWrites(this.#traffic).filter((write) => this.#traffic.running.has(write));
    if (writes.length > 0) {
      this.context.warn(`the connection was closed during a write. ${stillRunningNotice(writes)}`);
    }
    await closeClient(this.#client, this.#traffic, this.#undone);
  }

  /**
   * For a process that ends because its user is gone: ends the reads and the open transactions, but leaves the writes
   * running on the server.
   */
  async leave(): Promise<void> {
    this.beginStop();
    const writes = this.#hasHungUp ? [] : survivingWrites(this.#traffic);
    // Skip the clean-ups during a commit: they would abort its transaction.
    const undoing = writes.some(({ name }) => name === "commitTransaction") ? [] : this.undoStopped();
    if (writes.length === 0) return await this.close();
    this.context.connections.delete(this);
    await Promise.allSettled([leaveWritesRunning(this.#client, this.#traffic), ...undoing]);
    this.context.warn(`the terminal hung up during a write. ${stillRunningNotice(writes)}`);
  }

  /** Settles once the writes that wait for an answer have had it. */
  async awaitWrites(): Promise<void> {
    while (this.#traffic.writes.some((write) => this.#traffic.running.has(write))) await delay(POLL_MS);
  }

  /** Every command passes here, whichever method made it. */
  #pass<Reply>(client: MongoClient, traffic: Traffic, outgoing: OutgoingCommand, send: Send<Reply>): Promise<Reply> {
    if (isOwnCommand(outgoing.body)) return send();
    const command = classified(outgoing);
    const timed = () => sendInTime(client, command, this.#timeLimit, send);
    const abortable = () =>
      command.options.signal ? sendUntilAborted(client, command, timed, this.context.warn) : timed();
    const sendNow = (): Promise<Reply> => {
      if (this.#isStopping && !CLEANING_UP.includes(command.name)) throw new MongoshInterruptedError();
      return traffic.track(command, Transaction.of(command.session)?.follow(command, abortable) ?? abortable());
    };
    return guard(this, command)?.then(sendNow) ?? sendNow();
  }
}
