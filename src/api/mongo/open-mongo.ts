import type { Document } from "mongodb";
import { toConnectionString, withRememberedSecrets } from "../connecting/address.ts";
import type { Context } from "../context.ts";
import { Connection } from "./connection.ts";
import { Mongo } from "./mongo.ts";

/** Opens the connection that a script asks for with `new Mongo(address, encryption, options)`. */
export async function openMongo(
  context: Context,
  address?: string,
  _encryption?: Document,
  _options?: Document,
): Promise<Mongo> {
  const uri = toConnectionString(address);
  await context.authorize({ uri, options: {} });
  const known = [...context.connections].map(({ target }) => target);
  return new Mongo(await Connection.open(withRememberedSecrets(uri, known), context));
}
