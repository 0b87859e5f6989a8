import type { MongoClientOptions, ServerApi, ServerApiVersion } from "mongodb";
import { toConnectionString, withRememberedSecrets } from "../connecting/address.ts";
import type { Context } from "../context.ts";
import type { EncryptionOptions } from "../encryption/options.ts";
import { Connection } from "./connection.ts";
import { Mongo } from "./mongo.ts";

/** The third argument of `Mongo()`. */
export interface MongoOptions {
  /** The Stable API version that the connection keeps to. */
  api?: ServerApi | ServerApiVersion;
}

/** Opens the connection that a script asks for with `new Mongo(address, encryption, options)`. */
export async function openMongo(
  context: Context,
  address?: string,
  encryption?: EncryptionOptions | null,
  mongoOptions?: MongoOptions | null,
): Promise<Mongo> {
  const uri = toConnectionString(address);
  const options: MongoClientOptions = {};
  if (encryption) {
    const { checkedEncryptionOptions } = await import("../encryption/options.ts");
    // `Connection` turns them into the driver's own, anew for each client.
    options.autoEncryption = checkedEncryptionOptions(encryption) as never;
  }
  if (mongoOptions?.api) options.serverApi = mongoOptions.api;
  await context.authorize({ uri, options });
  const known = [...context.connections].map(({ target }) => target);
  return new Mongo(await Connection.open(withRememberedSecrets(uri, known, options), context));
}
