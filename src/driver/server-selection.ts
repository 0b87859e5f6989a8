// Spares each operation the driver's queue and timer for choosing a server, where there is nothing to choose.
// That is a tenth of the driver's work on a small operation. A test compares this with the driver's choice.
// It also lets a command name its server, which the driver has no way to do.
import { type MongoClient, ReadPreference, type TopologyDescription } from "mongodb";
import { clientInternals } from "./internals.ts";

const namedServers = new WeakMap<object, string>();

/** A read preference for this one server. Once that has left the deployment, the command fails. */
export function onlyServer(address: string): ReadPreference {
  const preference = new ReadPreference("primaryPreferred");
  namedServers.set(preference, address);
  return preference;
}

/** The address of the only server that can serve the primary's work, if it is known to be up. */
function primaryOf({ type, servers }: TopologyDescription): string | undefined {
  if (type !== "Single" && type !== "ReplicaSetWithPrimary") return undefined;
  for (const server of servers.values()) {
    if (server.type === "RSPrimary" || server.type === "Standalone") return server.address;
  }
}

/** To be called once the client has connected. */
export function shortenServerSelection(client: MongoClient): void {
  const topology = clientInternals(client).topology!;
  const select = topology.selectServer.bind(topology);
  topology.selectServer = (selector, options) => {
    const isForPrimary = (selector as ReadPreference | undefined)?.mode === "primary";
    const named = isForPrimary ? undefined : namedServers.get(selector as object);
    if (named !== undefined) return select(() => [topology.description.servers.get(named)].filter(Boolean), options);
    const address = isForPrimary && options.signal === undefined ? primaryOf(topology.description) : undefined;
    const server = address === undefined ? undefined : topology.s.servers.get(address);
    return server === undefined ? select(selector, options) : Promise.resolve(server);
  };
}
