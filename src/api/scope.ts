import type { ClientSession, Db, Document } from "mongodb";
import { MongoshInvalidInputError } from "../base/errors.ts";
import { ApiObject } from "./api-object.ts";
import type { Concerns } from "./arguments/concerns.ts";
import { withTimeLimit } from "./connection/time-limit.ts";
import type { Context } from "./context.ts";
import type { Connection } from "./connection/connection.ts";
import { driverDb } from "./connection/driver-objects.ts";
import type { Mongo } from "./mongo/mongo.ts";

/** A session of the shell's, with the driver's session that it wraps. */
export interface SessionBinding {
  owner: ApiObject;
  driver: ClientSession;
  /** What the session was started with. */
  defaults: Concerns;
}

/** Where the operations of a database or a collection go: a connection, and perhaps one of its sessions. */
export class Scope {
  constructor(readonly mongo: Mongo, readonly connection: Connection, readonly session?: SessionBinding) {}

  get context(): Context {
    return this.connection.context;
  }

  /** The read preference and concerns that the user has set, over those of the connection string. */
  get concerns(): Concerns {
    const { connection, session } = this;
    return session === undefined ? connection.defaults : { ...connection.defaults, ...session.defaults };
  }

  get inTransaction(): boolean {
    return this.session?.driver.inTransaction() ?? false;
  }

  /** This scope without its session, if that is in a transaction, where `explain` and most diagnostic commands fail. */
  get outsideTransaction(): Scope {
    return this.inTransaction ? new Scope(this.mongo, this.connection) : this;
  }

  /** The driver's `Db`. Ask for it anew for each operation: a new login replaces the driver's client. */
  driverDb(name: string): Db {
    return driverDb(this.connection.client, name, this.concerns);
  }

  /** The options for one operation of the driver: the session and the shell's settings, then the caller's own. */
  options<Given extends Document>(given?: Given): Given {
    const { maxTimeMS } = this.context.settings;
    return this.withDriverSession({ ...maxTimeMS !== null && { maxTimeMS }, ...given } as Given);
  }

  /**
   * Adds this scope's session to the options. Code written for the driver may pass `session` itself, but only this one.
   */
  withDriverSession<Options extends Document>(given: Options): Options {
    const { session } = this;
    const options = withTimeLimit(given);
    if (session && (options.session ?? session.owner) === session.owner) return { ...options, session: session.driver };
    if (!(options.session instanceof ApiObject)) return options;
    throw new MongoshInvalidInputError(
      'The option "session" cannot move an operation into a session: take the database from session.getDatabase()',
    );
  }
}
