import { DatabaseEncryption } from "./encryption.ts";

/** The methods of `Database` that read the oplog or follow it. */
export abstract class DatabaseReplication extends DatabaseEncryption {}
