import type { MongoClientOptions } from "mongodb";
import type { Database } from "../api/database/database.ts";
import type { EncryptionOptions } from "../api/encryption/options.ts";

/** The options of {@linkcode connect}: the driver's own, and a few more. */
export interface ConnectOptions
  extends Omit<MongoClientOptions, "autoEncryption" | "driverInfo" | "promoteLongs" | "serializeFunctions"> {
  /** Refuses every command that is not known only to read, as `--readOnly` does. */
  readOnly?: boolean;
  /** With `false`, results get no hidden methods for printing, and print as any other object does. */
  deepInspect?: boolean;
  /** Field-level encryption, as in the second argument of the shell's `Mongo()`. */
  autoEncryption?: EncryptionOptions;
  /** Gets each warning once, such as that a method is deprecated. Without it, they go to `console.warn`. */
  onWarning?(message: string): void;
}

/**
 * Connects, and gives the database that the address names, or `test`. It has the methods of the shell's `db`, with
 * plain promises. Disposing of it closes the connection.
 *
 * Needs `--allow-net` for the servers, `--allow-env` and `--allow-sys=osRelease`.
 *
 * @param uri A connection string, or a short form such as `host:port/shop`.
 *
 * @example A typed collection
 * ```ts
 * import assert from "node:assert/strict";
 * import { connect } from "@x/shell";
 *
 * interface Order {
 *   item: string;
 *   price: number;
 * }
 *
 * await using db = await connect(Deno.env.get("MONGODB_URI")!);
 * const orders = db.getCollection<Order>("orders");
 * await orders.insertOne({ item: "tea", price: 4 });
 * for await (const order of orders.find({ item: "tea" })) assert.equal(order.price, 4);
 * ```
 */
export async function connect(uri: string, options: ConnectOptions = {}): Promise<Database> {
  // A program that uses only the shell or the rewriter need not load the API.
  return await (await import("./open-database.ts")).openDatabase(uri, options);
}
