// What the shell knows of each open transaction, from the commands that pass: whether it has written, and whether
// the server has aborted it. The driver knows neither, and takes a transaction for open until it is told to end it.
import { type ClientSession, type Document, MongoServerError } from "mongodb";
import { hasWriteErrors } from "../../driver/replies.ts";
import { visibleText } from "../../inspect/visible-text.ts";
import { changesServer } from "../../protocol/command-effects.ts";
import type { Connection } from "../connection/connection.ts";
import { ownCommand } from "../connection/own-commands.ts";
import type { Command } from "../guards/guards.ts";

/** How long the server has to say whether it still holds a transaction. */
const ASK_LIMIT_MS = 1000;

const bySession = new WeakMap<ClientSession, Transaction>();
const byConnection = new WeakMap<Connection, Set<Transaction>>();

/** A transaction, from its start until the user commits or aborts it, or its session ends. */
export class Transaction {
  readonly #connection: Connection;
  readonly #session: ClientSession;
  /** The file and line that started it, if that is known. */
  readonly #callSite: string | undefined;
  #hasReachedServer = false;
  #writeCount = 0;
  /** The caller has had the error by which the server aborted it. */
  #hasFailed = false;

  private constructor(connection: Connection, session: ClientSession, callSite?: string) {
    this.#connection = connection;
    this.#session = session;
    this.#callSite = callSite;
  }

  /** To be called once the driver has started it. */
  static begin(connection: Connection, session: ClientSession, callSite?: string): void {
    const transaction = new Transaction(connection, session, callSite);
    bySession.get(session)?.forget();
    bySession.set(session, transaction);
    byConnection.set(connection, (byConnection.get(connection) ?? new Set()).add(transaction));
  }

  static of(session: ClientSession | undefined): Transaction | undefined {
    return session && bySession.get(session);
  }

  /** Those of a connection that the server is not known to have aborted. */
  static openOn(connection: Connection): Transaction[] {
    return [...byConnection.get(connection) ?? []].filter((transaction) => !transaction.#hasFailed);
  }

  /** Names it in a message. */
  toString(): string {
    return this.#callSite === undefined
      ? "a transaction"
      : `the transaction that began at ${visibleText(this.#callSite)}`;
  }

  /** Stops tracking it. Gives whether it has uncommitted writes, which the user may believe were saved. */
  forget(): boolean {
    bySession.delete(this.#session);
    byConnection.get(this.#connection)?.delete(this);
    return this.hasUncommittedWrites;
  }

  get hasUncommittedWrites(): boolean {
    return this.#writeCount > 0 && !this.#hasFailed;
  }

  /** Sends one of its commands, and learns from the outcome. */
  async follow<Reply>({ name, effect }: Command, send: () => Promise<Reply>): Promise<Reply> {
    const writes = changesServer(effect) ? 1 : 0;
    this.#writeCount += writes;
    try {
      const reply = await send();
      this.#hasReachedServer = true;
      this.#hasFailed ||= hasWriteErrors(reply);
      // A script may commit by a command of its own.
      if (name === "commitTransaction") this.forget();
      return reply;
    } catch (error) {
      if (!(error instanceof MongoServerError)) throw error;
      this.#writeCount -= writes;
      // An error aborts a transaction, unless the server refuses the command unread, as one that it does not know.
      this.#hasFailed ||= error.hasErrorLabel("TransientTransactionError") || await this.#isOnServer() !== true;
      throw error;
    }
  }

  /** Whether it can still be committed. The server also aborts one that is killed or a minute old, and tells nobody. */
  async isAlive(): Promise<boolean> {
    return !this.#hasFailed && (!this.#hasReachedServer || await this.#isOnServer() !== false);
  }

  /**
   * Whether the server still has it open, or undefined if it will not say. It is asked outside the transaction, since a
   * command inside might abort it.
   */
  async #isOnServer(): Promise<boolean | undefined> {
    const pipeline = [
      { $currentOp: { idleSessions: true } },
      { $match: { "lsid.id": this.#session.id?.id, "transaction.timeOpenMicros": { $exists: true } } },
      { $project: { type: 1 } },
    ];
    try {
      // The comment marks the command as the shell's own, so that Ctrl+C's search for operations to kill leaves it out.
      const command = ownCommand({ aggregate: 1, pipeline, cursor: {}, comment: this.#connection.tag });
      const reply: Document = await this.#connection.client.db("admin")
        .command(command, { signal: AbortSignal.timeout(ASK_LIMIT_MS) });
      return reply.cursor.firstBatch.length > 0;
    } catch {
      return undefined;
    }
  }
}

/** Warns of a write that goes through no session, while a transaction is open on the same connection. */
export function warnOfWritesBesideTransaction(connection: Connection, writes: Command[]): void {
  if (!byConnection.get(connection)?.size) return;
  const [open] = Transaction.openOn(connection);
  const write = writes.find(({ session }) => !session?.explicit);
  if (open === undefined || write === undefined) return;
  const target = write.body[write.name];
  const namespace = typeof target === "string" ? ` to ${visibleText(`${write.database}.${target}`)}` : "";
  connection.context.warn(
    `a write${namespace} is no part of ${open}, which is still open: it takes effect at once, and an ` +
      "abort will not undo it. To write inside the transaction, take the database from session.getDatabase()",
  );
}
