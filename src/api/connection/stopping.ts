// Stops the work of connections, as for Ctrl+C, and reports what may still be running.
//
// It waits for as long as the server answers. Only when that does not help does it hang up, so that nothing is sent
// later. Hanging up ends a query but not a write, and so the user is then told that the write may still be running.
import { setTimeout as delay } from "node:timers/promises";
import { STOP_LIMITS } from "../../base/stop-limits.ts";
import { hasOperations, idleSockets } from "../../driver/sockets.ts";
import type { Connection } from "./connection.ts";
import { isTooOldToStop, killOperations, POLL_MS } from "./kill-operations.ts";
import { sendOwn } from "./own-commands.ts";
import { isSharded, roundTripTime } from "./topology.ts";
import { isWrite, type SentCommand, stillRunningNotice } from "./traffic.ts";

export interface StopRequest {
  /** Whether the calls that are being stopped have returned. */
  haveCallsEnded(): boolean;
  /** Whether a call that has not returned could still send a command. */
  mayCallsSend(): boolean;
  /** Ends the waiting. Its reason says why, as the start of a sentence. */
  giveUp: AbortSignal;
  /** Whether writes with `w: 0` are to be stopped too, although their calls have returned. */
  includesUnacknowledged: boolean;
}

export interface StopWarning {
  text: string;
  hasHungUp?: boolean;
}

/** How many round trips a new socket needs, with TLS and a login, before its first command is answered. */
const ROUND_TRIPS_TO_CONNECT = 8;
const PING_INTERVAL_MS = 100;

const SILENT = "the server did not answer";
const UNLISTED = "the server answers, but has neither listed nor answered the operation";
const NO_SOCKET = "the connection had no socket free for the kill";
const NO_SERVER = "a call was still waiting for the server";

/** The stop of one connection. */
class Stop {
  readonly warnings: StopWarning[] = [];
  readonly #connection: Connection;
  readonly #request: StopRequest;
  /** The writes that were running at first. */
  readonly #writes: SentCommand[];
  /** How often a server has answered anything. */
  #answers = 0;
  /** How many operations the last search has found. */
  #listed: number | undefined;

  constructor(connection: Connection, request: StopRequest) {
    this.#connection = connection;
    this.#request = request;
    const hasWorkToStop = connection.isBusy && !request.haveCallsEnded();
    if (!request.includesUnacknowledged && !hasWorkToStop) connection.traffic.unacknowledged.clear();
    this.#writes = connection.traffic.writes;
  }

  async run(): Promise<void> {
    const connection = this.#connection;
    if (this.#isQuiet()) return;
    const { traffic } = connection;
    const cause = await this.#whileAnswering(() => traffic.addresses, (signal) => {
      if (connection.isBusy) this.#warnIfTooOld(signal).catch(() => {/* The kill tells of a fault. */});
      for (const address of traffic.unacknowledged.keys()) void this.#awaitUnacknowledged(address);
      return killOperations(connection, () => this.#isQuiet(), signal, { onPoll: (found) => this.#onPoll(found) });
    });
    if (cause === undefined) return this.#warnOfSurvivors();
    // A mongos may have answered for a write that its shards are still working on.
    let doubtful = isSharded(connection.clientForStopping) ? this.#writes : traffic.writes;
    if (this.#isQuiet()) return this.#warn(cause, doubtful);
    const { addresses } = traffic;
    connection.hangUp();
    if (cause === NO_SOCKET && await this.#killOnNewClient(addresses)) doubtful = [];
    this.#warn(cause, doubtful, true);
  }

  /** For a call that has not returned although it runs nothing. It must not start when its server comes back. */
  hangUp(): void {
    this.#connection.hangUp();
    this.#warn(NO_SERVER, [], true);
  }

  #isQuiet(): boolean {
    const { traffic, isBusy } = this.#connection;
    return traffic.unacknowledged.size === 0 && (!isBusy || this.#request.haveCallsEnded());
  }

  #onPoll(found: { lsid?: unknown }[]): void {
    this.#answers++;
    this.#listed = found.length;
    // An operation without a session is a write with `w: 0`. It may be from an earlier input, so tell the user.
    if (this.#connection.traffic.unacknowledged.size > 0 && found.some(({ lsid }) => lsid === undefined)) {
      this.#note("a write with w: 0 was still running, so it is stopped too. What it has written stays.");
    }
  }

  /**
   * A server runs the commands of a socket in turn. So once it has answered a ping on each idle socket, it has finished
   * every write with `w: 0`. Until then the pings keep those sockets from the kill, which would wait behind the write.
   */
  async #awaitUnacknowledged(address: string): Promise<void> {
    const { clientForStopping: client, traffic } = this.#connection;
    const pings = Array.from({ length: idleSockets(client, address) }, () => this.#ping(address));
    if (!(await Promise.all(pings)).every(Boolean)) traffic.cutOff.add(traffic.unacknowledged.get(address)!);
    // The write may also be ahead of a command that is running.
    while (traffic.running.values().some((command) => command.address === address) && !this.#request.haveCallsEnded()) {
      await delay(POLL_MS);
    }
    traffic.unacknowledged.delete(address);
  }

  /** Gives whether the server has answered. */
  #ping(address: string): Promise<boolean> {
    const { clientForStopping, tag } = this.#connection;
    return sendOwn(clientForStopping, address, { ping: 1, comment: tag }).then(() => ++this.#answers > 0, () => false);
  }

  /**
   * Runs `work` for as long as the servers answer. Gives undefined if it finishes, or else the reason for giving up.
   */
  async #whileAnswering(
    addresses: () => string[],
    work: (signal: AbortSignal) => Promise<void>,
  ): Promise<string | undefined> {
    const ended = new AbortController();
    const client = this.#connection.clientForStopping;
    const countAnswer = (): void => void this.#answers++;
    client.on("connectionReady", countAnswer);
    const working = work(ended.signal).then(() => undefined, ({ message }) => `the kill failed (${message})`);
    const known = addresses();
    // Pings are sent alongside, to tell a slow kill from a server that does not answer.
    (async () => {
      for (;;) await Promise.all(await delay(PING_INTERVAL_MS, known, ended).then((all) => all.map(this.#ping, this)));
    })().catch(() => {/* The work has ended. */});
    try {
      return await Promise.race([working, this.#watch(ended.signal)]);
    } finally {
      client.off("connectionReady", countAnswer);
      ended.abort();
    }
  }

  /** Settles with a cause once waiting is of no use. It counts polls, so time in which the shell is busy is left out. */
  async #watch(ended: AbortSignal): Promise<string | undefined> {
    const { traffic, clientForStopping: client } = this.#connection;
    const { giveUp } = this.#request;
    let [silentMs, unlistedMs, answers, running] = [0, 0, this.#answers, traffic.running.size];
    while (!ended.aborted) {
      if (giveUp.aborted) return giveUp.reason;
      const { maxPoolSize } = client.options;
      const isPoolFull = maxPoolSize > 0 && traffic.running.size + traffic.unacknowledged.size >= maxPoolSize;
      const patience = (this.#writes.length > 0 && !isPoolFull ? STOP_LIMITS.silenceWithWrite : STOP_LIMITS.silence) +
        ROUND_TRIPS_TO_CONNECT * roundTripTime(client);
      if (silentMs > patience) return isPoolFull ? NO_SOCKET : SILENT;
      if (unlistedMs > patience && silentMs < patience / 2) return UNLISTED;
      await delay(POLL_MS);
      const hasReturned = traffic.running.size < running;
      silentMs = hasReturned || this.#answers > answers ? 0 : silentMs + POLL_MS;
      unlistedMs = hasReturned || this.#listed !== 0 || this.#isQuiet() ? 0 : unlistedMs + POLL_MS;
      [answers, running] = [this.#answers, traffic.running.size];
    }
  }

  /** Connects again, and kills what the old client has left. Gives whether the servers list nothing any more. */
  async #killOnNewClient(addresses: string[]): Promise<boolean> {
    const connection = this.#connection;
    const cause = await this.#whileAnswering(() => [], async (signal) => {
      const failure = await connection.reconnect();
      if (failure !== undefined) throw failure;
      this.#listed = undefined;
      const onPoll = (found: object[]): void => this.#onPoll(found);
      await killOperations(connection, () => this.#listed === 0, signal, { addresses, onPoll });
    });
    return cause === undefined;
  }

  /**
   * Warns of writes that may go on although their calls have returned: their socket failed, or a cluster coordinates
   * them.
   */
  #warnOfSurvivors(): void {
    const { traffic, clientForStopping: client } = this.#connection;
    const cutOff = this.#writes.filter((write) => traffic.cutOff.has(write));
    if (cutOff.length > 0) return this.#warn("the connection failed during the kill", cutOff);
    if (!isSharded(client)) return;
    const coordinated = this.#writes.filter(({ effect, name }) =>
      effect !== "writes" && !["createIndexes", "aggregate", "mapReduce", "commitTransaction"].includes(name)
    );
    if (coordinated.length > 0) this.#warn("a cluster carries on with what it coordinates itself", coordinated);
  }

  async #warnIfTooOld(signal: AbortSignal): Promise<void> {
    if (!await isTooOldToStop(this.#connection, signal)) return;
    this.#note(
      `MongoDB ${this.#connection.serverVersion} is too old to end work for a client that leaves. ` +
        "It may still be running: see db.currentOp() and db.killOp().",
    );
  }

  #warn(cause: string, writes: SentCommand[], hasHungUp = false): void {
    const hangUp = hasHungUp
      ? ", so the shell hung up, and cannot use that connection's cursors and sessions again"
      : "";
    const doubt = writes.some(isWrite) ? ` ${stillRunningNotice(writes)}` : "";
    if (hasHungUp || doubt) this.warnings.push({ text: `${cause}${hangUp}.${doubt}`, hasHungUp });
  }

  #note(text: string): void {
    if (!this.warnings.some((warning) => warning.text === text)) this.warnings.push({ text });
  }
}

/**
 * Waits briefly for calls that have no command running, such as those waiting for a server. If they do not return,
 * gives the connections that they may be waiting on.
 */
async function stuckConnections(connections: Connection[], request: StopRequest): Promise<Connection[]> {
  const open = connections.filter(({ hasHungUp }) => !hasHungUp);
  const distance = Math.max(0, ...open.map(({ clientForStopping }) => roundTripTime(clientForStopping)));
  const limit = STOP_LIMITS.calls + ROUND_TRIPS_TO_CONNECT * distance;
  for (let waited = 0; waited < limit && !request.haveCallsEnded(); waited += POLL_MS) await delay(POLL_MS);
  if (!request.mayCallsSend()) return [];
  const waiting = open.filter(({ clientForStopping }) => hasOperations(clientForStopping));
  return waiting.length > 0 || open.length < connections.length ? waiting : open;
}

/** Aborts the transactions of stopped code, and connects again where the shell has hung up. Waits only briefly. */
async function cleanUp(connections: Connection[]): Promise<void> {
  const work = connections.flatMap((each) => [...each.undoStopped(), ...each.hasHungUp ? [each.reconnect()] : []]);
  if (work.length > 0) await Promise.race([Promise.allSettled(work), delay(STOP_LIMITS.undo, null, { ref: false })]);
}

/** Ends what these connections are running, and keeps them from starting more meanwhile. Gives what to tell the user. */
export async function stopConnections(all: Iterable<Connection>, request: StopRequest): Promise<StopWarning[]> {
  const connections = [...all].filter(({ hasHungUp }) => !hasHungUp);
  const stops = new Map(connections.map((connection) => [connection, new Stop(connection, request)]));
  {
    using stopping = new DisposableStack();
    for (const connection of connections) stopping.use(connection.beginStop());
    await Promise.all(stops.values().map((stop) => stop.run()));
    for (const connection of await stuckConnections(connections, request)) stops.get(connection)!.hangUp();
  }
  await cleanUp(connections);
  return [...stops.values()].flatMap(({ warnings }) => warnings);
}
