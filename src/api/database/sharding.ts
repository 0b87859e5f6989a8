import { DatabaseBase } from "./database-base.ts";

/** The methods of `Database` that concern shards. */
export abstract class DatabaseSharding extends DatabaseBase {}
