import { DatabaseSharding } from "./sharding.ts";

/** The methods of `Database` that concern field-level encryption. */
export abstract class DatabaseEncryption extends DatabaseSharding {}
