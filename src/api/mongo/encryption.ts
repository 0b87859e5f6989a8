import { MongoBase } from "./mongo-base.ts";

/** The methods of `Mongo` that concern field-level encryption. */
export abstract class MongoEncryption extends MongoBase {}
