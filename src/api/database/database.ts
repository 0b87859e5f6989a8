import { DatabaseReplication } from "./replication.ts";

/** A database of a connection. */
export class Database extends DatabaseReplication {}
