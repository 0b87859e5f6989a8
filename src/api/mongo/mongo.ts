import { MongoEncryption } from "./encryption.ts";

/** A connection to a server, a replica set or a sharded cluster. */
export class Mongo extends MongoEncryption {}
