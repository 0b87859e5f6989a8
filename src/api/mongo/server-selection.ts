// Spares each operation the driver's queue and timer for choosing a server, where there is nothing to choose.
// That is a tenth of the driver's work on a small operation. A test holds this to the driver's own choice.
import type { MongoClient, ReadPreference, TopologyDescription } from "mongodb";

interface Topology {
  description: TopologyDescription;
  s: { servers: Map<string, object> };
  selectServer(
    selector: unknown,
    options: { signal?: AbortSignal; timeoutContext?: { csotEnabled(): boolean } },
  ): Promise<object>;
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
  const { topology } = client as unknown as { topology: Topology };
  const select = topology.selectServer.bind(topology);
  topology.selectServer = (selector, options) => {
    const isForPrimary = (selector as ReadPreference | undefined)?.mode === "primary";
    const hasDeadline = options.signal !== undefined || options.timeoutContext?.csotEnabled();
    const address = isForPrimary && !hasDeadline ? primaryOf(topology.description) : undefined;
    const server = address === undefined ? undefined : topology.s.servers.get(address);
    return server === undefined ? select(selector, options) : Promise.resolve(server);
  };
}
