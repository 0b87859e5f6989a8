// The private parts of the driver that this folder uses, as types.
import type { ClientSession, Document, MongoClient, ServerDescription } from "mongodb";
import { MongoshRuntimeError } from "../base/errors.ts";
import { DRIVER_VERSION } from "../base/version.ts";

/** One call of the driver's, such as an insert. A retry uses the same object. */
export interface Operation {
  ns: { db: string };
  options: Document;
  session?: ClientSession;
  buildCommand(...socketAndSession: unknown[]): Document;
}

export interface Server {
  description: ServerDescription;
  topology: { client: MongoClient };
  command(operation: Operation, timeouts: unknown): Promise<unknown>;
}

export interface Topology {
  s: { servers: Map<string, Server> };
}

interface Client {
  /** Missing until the client has connected, and once it is closed. */
  topology?: Topology;
}

export const clientInternals = (client: MongoClient): Client => client as unknown as Client;

export function differentDriver(part: string): Error {
  return new MongoshRuntimeError(
    `The MongoDB driver is not the one that this shell needs (it differs in ${part}): install mongodb@${DRIVER_VERSION}`,
  );
}
