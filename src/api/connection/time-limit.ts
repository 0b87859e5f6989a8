// `timeoutMS`, which the driver takes and ignores. Each command gets the time that is left as its `maxTimeMS`, so
// that the server ends the work, and the call fails soon after that if the server does not answer.
import { type ClientSession, type Document, type MongoClient, MongoOperationTimeoutError } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { holdSession } from "../../driver/sessions.ts";
import { changesServer } from "../../protocol/command-effects.ts";
import type { Command } from "../guards/guards.ts";

/** Time for the server's own error to arrive, which tells that the work has ended. */
const GRACE_MS = 250;
/** How long the server holds a `getMore` that waits for data, unless the command says otherwise. */
const AWAIT_MS = 1000;
/** The longest limit that fits both `maxTimeMS` and `setTimeout`, which are 32-bit, with room for the grace. */
const LONGEST_MS = 2 ** 31 - 1 - 60_000;

/**
 * Symbol keys in a call's options, which the driver passes on to each command's interceptor. It would drop `timeoutMS`.
 */
const LIMIT = Symbol("time limit");
const CLOCK = Symbol("clock");

/** When the commands that share one limit started to be sent. */
interface Clock {
  startedAt?: number;
}

/** The limit of each call in a session. A cursor has a session of its own, which keeps the limit for its later fetches. */
const sessionLimits = new WeakMap<ClientSession, number>();
const transactionLimits = new WeakMap<ClientSession, { limit: number; endsAt: number }>();

/** Gives milliseconds, of which 0 means no limit, or undefined if none were given. */
export function checkedTimeLimit(given: unknown, name: string = "timeoutMS"): number | undefined {
  if (given === undefined || given === null) return undefined;
  const limit = `${given}`.trim() === "" ? NaN : Number(`${given}`);
  if (limit >= 0) return Math.min(Math.ceil(limit), LONGEST_MS);
  throw new MongoshInvalidInputError(`"${name}" must be a number of milliseconds, or 0 for no limit`);
}

/** Gives a call's options with their `timeoutMS` in the form that reaches `sendInTime`. */
export function withTimeLimit<Options extends Document>(options: Options): Options {
  // Scripts may pass anything as options.
  if (!("timeoutMS" in Object(options))) return options;
  const { timeoutMS, ...rest } = options;
  return { ...rest, [LIMIT]: checkedTimeLimit(timeoutMS) } as unknown as Options;
}

/**
 * For the driver's `command`, which passes on only the options that it knows, the limit travels in the command.
 * Many methods put their options there anyway.
 */
export function commandWithTimeLimit(command: Document, options: Document): Document {
  const limit: number | undefined = Reflect.get(Object(options), LIMIT);
  return withTimeLimit(limit === undefined ? command : { ...command, [LIMIT]: limit });
}

/** For a call that takes several commands, such as a bulk write: its limit holds for all of them together. */
export function withOneClock<Options extends Document>(options: Options): Options {
  return { ...options, [CLOCK]: {} };
}

export function limitEachCall(session: ClientSession, limit: number | undefined): void {
  if (limit !== undefined) sessionLimits.set(session, limit);
}

/** Gives all further commands of a session this long together, or ends that. */
export function limitTransaction(session: ClientSession, limit?: number): void {
  if (limit) transactionLimits.set(session, { limit, endsAt: performance.now() + limit });
  else transactionLimits.delete(session);
}

/** Throws if the time of a session's transaction has run out. */
export function requireTimeLeft(session: ClientSession): void {
  const { limit, endsAt = Infinity } = transactionLimits.get(session) ?? {};
  if (performance.now() < endsAt) return;
  throw new MongoOperationTimeoutError(`The transaction has timed out: it exceeded its timeoutMS of ${limit}`);
}

/** The milliseconds that a command may take, or Infinity. */
function timeLeft({ options, body, session }: Command, connectionLimit: number | undefined): number {
  const own: number | undefined = Reflect.get(options, LIMIT) ?? Reflect.get(body, LIMIT);
  if (session && !session.explicit) limitEachCall(session, own);
  const limit = own ?? (session && sessionLimits.get(session)) ?? connectionLimit;
  const transaction = session && transactionLimits.get(session);
  if (!limit && !transaction) return Infinity;
  const now = performance.now();
  const clock: Clock = Reflect.get(options, CLOCK) ?? {};
  const callEndsAt = limit ? (clock.startedAt ??= now) + limit : Infinity;
  return Math.round(Math.min(callEndsAt, transaction?.endsAt ?? Infinity) - now);
}

/** Sends a command within the limit of its call, or else its session's, or else its connection's. */
export function sendInTime<Reply>(
  client: MongoClient,
  command: Command,
  connectionLimit: number | undefined,
  send: (fields?: Document) => Promise<Reply>,
): Promise<Reply> {
  const left = timeLeft(command, connectionLimit);
  if (left === Infinity) return send();
  const { name, effect, body } = command;
  // A commit or an abort that was held back would leave the transaction open on the server.
  if (left <= 0 && effect !== "session") {
    throw new MongoOperationTimeoutError(`The operation has timed out: it exceeded timeoutMS before its next ${name}`);
  }
  // On a `getMore`, `maxTimeMS` means how long to wait for data, so it is left alone. The server counts that command's
  // work against the limit of the cursor's first command.
  if (name === "getMore") return answeredIn(left + Number(body.maxTimeMS ?? AWAIT_MS), client, command, send());
  const maxTimeMS = Math.min(Math.max(left, 1), Number(body.maxTimeMS) || Infinity);
  return answeredIn(left, client, command, send({ maxTimeMS }));
}

function answeredIn<Reply>(
  milliseconds: number,
  client: MongoClient,
  { name, effect, session }: Command,
  reply: Promise<Reply>,
): Promise<Reply> {
  const expired = Promise.withResolvers<never>();
  const timer = setTimeout(() => {
    // The driver would give this session to the next call, which would wait behind the unanswered command.
    if (session && !session.explicit && !session.hasEnded) holdSession(client, session)();
    const doubt = changesServer(effect) || name === "commitTransaction" ? ". It may still take effect" : "";
    const message = `The operation has timed out: the server did not answer ${name} within timeoutMS${doubt}`;
    expired.reject(new MongoOperationTimeoutError(message));
  }, Math.min(milliseconds, LONGEST_MS) + GRACE_MS);
  return Promise.race([reply, expired.promise]).finally(() => clearTimeout(timer));
}
