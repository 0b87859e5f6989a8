import { MongoClient, type MongoClientOptions, type TopologyDescriptionChangedEvent } from "mongodb";
import { APP_NAME, type Target } from "./target.ts";
import { parseUri } from "./uri.ts";

/** Connects and logs in. */
export async function openClient(target: Target): Promise<MongoClient> {
  const url = parseUri(target.uri);
  const defaults: MongoClientOptions = url.searchParams.has("appName") ? {} : { appName: APP_NAME };
  const client = new MongoClient(target.uri, { ...defaults, ...target.options });
  const hopeless = Promise.withResolvers<never>();
  const watch = ({ newDescription }: TopologyDescriptionChangedEvent): void => {
    const errors = [...newDescription.servers.values()].map(({ error }) => error);
    if (errors.length > 0 && errors.every((error) => /ECONNREFUSED|ENOTFOUND/.test(error?.message ?? ""))) {
      hopeless.reject(errors[0]);
    }
  };
  client.on("topologyDescriptionChanged", watch);
  try {
    return await Promise.race([client.connect(), hopeless.promise]);
  } catch (error) {
    await client.close().catch(() => {});
    throw error;
  } finally {
    client.off("topologyDescriptionChanged", watch);
  }
}
