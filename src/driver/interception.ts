// Passes every command of a client to one function, before it is sent.
//
// The driver's public `commandStarted` event only reports, and cannot hold a command back. But each of its operations
// goes through `Server.command`, which takes a socket, builds the command for it and sends it. That is wrapped here.
import type { ClientSession, Document, MongoClient } from "mongodb";
import { clientInternals, differentDriver, type Operation, type Server } from "./internals.ts";

/** A command as the driver has built it: not yet encrypted, and without the fields of its session. */
export interface OutgoingCommand {
  readonly database: string;
  /** To be read only. */
  readonly body: Document;
  /** The options of the call that it belongs to, such as `ignoreUndefined` and `signal`. */
  readonly options: Document;
  /** The caller's, or else one that the driver has started for this call, whose `explicit` is false. */
  readonly session: ClientSession | undefined;
  /** The `host:port` that it goes to. */
  readonly address: string;
  /** Whether it has been sent before. */
  readonly isRetry: boolean;
}

/** Sends the command, with these fields added to it or changed. */
export type Send<Reply> = (fields?: Document) => Promise<Reply>;

/** Calls `send` once, at once or later, and gives its promise. To refuse the command, it throws instead. */
export type Interceptor = <Reply>(command: OutgoingCommand, send: Send<Reply>) => Promise<Reply>;

/** The fields in which a bulk write may hold its statements already encoded, beside the statements themselves. */
const SEQUENCES = ["documents", "updates", "deletes", "ops", "nsInfo"];
/**
 * Thrown out of `buildCommand` when the interceptor does not send at once, so that the driver releases its socket. The
 * interceptor may need that socket for a query of its own, such as a count before a confirmation.
 */
const HELD_BACK = Symbol("held back");
const WAS_SENT = Symbol("was sent");

const interceptors = new WeakMap<MongoClient, Interceptor>();
const wrappedClasses = new WeakSet<Server>();

function withPlainLists(body: Document): Document {
  for (const field of SEQUENCES) {
    if (typeof body[field]?.toBin === "function") body = { ...body, [field]: body[field].documents };
  }
  return body;
}

/**
 * Starts the operation with its `buildCommand` replaced, so as to show the built command to the interceptor. If that
 * calls `send` at once, the operation simply goes on. If not, it is aborted, and run again by a later `send`.
 */
function sendThrough(
  intercept: Interceptor,
  server: Server,
  operation: Operation & { [WAS_SENT]?: true },
  run: () => Promise<unknown>,
): Promise<unknown> {
  const [outcome, reply] = [Promise.withResolvers(), Promise.withResolvers()];
  let state: "unseen" | "deciding" | "sent" | "held" = "unseen";
  const { buildCommand }: Operation = Object.getPrototypeOf(operation);
  operation.buildCommand = (...args) => {
    let body = buildCommand.apply(operation, args);
    const { ns, options, session, [WAS_SENT]: isRetry = false } = operation;
    const { address } = server.description;
    function send(fields?: Document): Promise<unknown> {
      if (fields !== undefined) body = { ...body, ...fields };
      operation[WAS_SENT] = true;
      if (state === "deciding") {
        state = "sent";
        return reply.promise;
      }
      // Building it again would take the next batch of a bulk write.
      operation.buildCommand = () => body;
      return run();
    }
    state = "deciding";
    outcome.resolve(
      intercept({ database: ns.db, body: withPlainLists(body), options, session, address, isRetry }, send),
    );
    if (state !== "deciding") return body;
    state = "held";
    throw HELD_BACK;
  };
  run().then(
    (result) => state === "sent" ? reply.resolve(result) : outcome.reject(differentDriver("Server.command")),
    (error) => (state === "sent" ? reply : outcome).reject(error),
  );
  return outcome.promise;
}

/** To be called once the client has connected. Other clients in the process are left as they are. */
export function interceptCommands(client: MongoClient, interceptor: Interceptor): void {
  interceptors.set(client, interceptor);
  const [server] = clientInternals(client).topology!.s.servers.values();
  const prototype: Server = Object.getPrototypeOf(server);
  if (wrappedClasses.has(prototype)) return;
  wrappedClasses.add(prototype);
  const { command } = prototype;
  prototype.command = function (operation, timeouts) {
    const intercept = interceptors.get(this.topology.client);
    const run = (): Promise<unknown> => command.call(this, operation, timeouts);
    return intercept === undefined ? run() : sendThrough(intercept, this, operation, run);
  };
}
