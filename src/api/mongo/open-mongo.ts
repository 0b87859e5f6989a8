import type { MongoClientOptions, ServerApi, ServerApiVersion } from "mongodb";
import { toConnectionString, withRememberedSecrets } from "../connecting/address.ts";
import { withFoundAuthSource } from "../connecting/login/credentials.ts";
import type { Target } from "../connecting/target.ts";
import type { Context } from "../context.ts";
import type { EncryptionOptions } from "../encryption/options.ts";
import { Connection } from "../connection/connection.ts";
import { Mongo } from "./mongo.ts";

/** The third argument of `Mongo()`. */
export interface MongoOptions {
  /** The Stable API version that the connection keeps to. */
  api?: ServerApi | ServerApiVersion;
}

/** Connections whose Stable API version a script chose. Later connections inherit only one from the command line. */
const withOwnApi = new WeakSet<Connection>();

/** The address and login of an open connection, from which a new one to the same server may take its secrets. */
function reusableTarget(connection: Connection): Target {
  const { uri, options } = connection.target;
  const { serverApi: _, ...withoutApi } = options;
  return {
    uri: withFoundAuthSource(uri, connection.clientForStopping.options.credentials?.source),
    options: withOwnApi.has(connection) ? withoutApi : options,
  };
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
  const { autoEncryption } = options;
  const { cryptSharedLibPath } = autoEncryption?.extraOptions?.cryptSharedLibPath ? {} : context;
  // The user's own library needs no grant, so its path is added after the check. Requiring it rules out mongocryptd.
  if (autoEncryption && cryptSharedLibPath) {
    autoEncryption.extraOptions = { ...autoEncryption.extraOptions, cryptSharedLibRequired: true };
  }
  await context.authorize({ uri, options });
  if (autoEncryption && cryptSharedLibPath) Object.assign(autoEncryption.extraOptions!, { cryptSharedLibPath });
  const known = [...context.connections].map(reusableTarget);
  const connection = await Connection.open(withRememberedSecrets(uri, known, options), context);
  if (options.serverApi) withOwnApi.add(connection);
  return new Mongo(connection);
}
