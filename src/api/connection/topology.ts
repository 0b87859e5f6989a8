// What the driver's monitors know of the deployment, which costs no round trip.
import type { MongoClient, ServerDescription, TopologyDescription } from "mongodb";

export type Role = "primary" | "secondary" | "arbiter" | "other" | "mongos";

export interface TopologyFacts {
  replicaSet?: string;
  /** Absent for a standalone server, and for one that does not answer. */
  role?: Role;
  /** The connection is to one server, whatever others there are. */
  isDirect: boolean;
}

/** By the driver's name for a kind of server or of deployment. */
const ROLES: Readonly<Record<string, Role | undefined>> = {
  RSPrimary: "primary",
  RSSecondary: "secondary",
  RSArbiter: "arbiter",
  RSOther: "other",
  RSGhost: "other",
  Mongos: "mongos",
  ReplicaSetWithPrimary: "primary",
  ReplicaSetNoPrimary: "secondary",
  Sharded: "mongos",
};

const descriptions = new WeakMap<MongoClient, TopologyDescription>();

/** To be called before the client connects. The driver announces each new description, but cannot be asked for one. */
export function followTopology(client: MongoClient): void {
  client.on("topologyDescriptionChanged", ({ newDescription }) => descriptions.set(client, newDescription));
}

/** Whether the server at `host:port` has stopped answering, or has left the deployment. */
export function isAway(client: MongoClient, address: string): boolean {
  return (descriptions.get(client)?.servers.get(address)?.type ?? "Unknown") === "Unknown";
}

/** The version of the protocol that came with a release. */
export const WireVersion = { "8.0": 25, "8.2": 27 } as const;

/** Whether a server that answers speaks an older protocol than this. */
export function hasServerBefore(client: MongoClient, wireVersion: number): boolean {
  const servers = [...descriptions.get(client)?.servers.values() ?? []];
  return servers.some(({ maxWireVersion }) => maxWireVersion > 0 && maxWireVersion < wireVersion);
}

/** In milliseconds, of the most distant server. */
export function roundTripTime(client: MongoClient): number {
  return Math.max(0, ...descriptions.get(client)?.servers.values().map(({ roundTripTime }) => roundTripTime) ?? []);
}

/** Whether the client talks to mongoses. It does behind a load balancer, too. */
export function isSharded(client: MongoClient): boolean {
  return client.options.loadBalanced || topologyFacts(client).role === "mongos";
}

export function membersOf(client: MongoClient): string[] {
  const servers = [...descriptions.get(client)?.servers.values() ?? []];
  return servers.flatMap(({ hosts, passives, arbiters }) => [...hosts, ...passives, ...arbiters]);
}

/** Each mongos of a connection that may choose among them, whether it answers or not. */
export function routersOf(client: MongoClient): ServerDescription[] {
  const description = descriptions.get(client);
  return description?.type === "Sharded" ? [...description.servers.values()] : [];
}

export function topologyFacts(client: MongoClient): TopologyFacts {
  const description = descriptions.get(client);
  if (description === undefined) return { isDirect: false };
  const isDirect = description.type === "Single";
  const { type, setName } = isDirect ? [...description.servers.values()][0] ?? description : description;
  const hasNoMember = type === "ReplicaSetNoPrimary" && !description.servers.values().some((each) => each.isReadable);
  const role = hasNoMember ? undefined : ROLES[type];
  return { ...setName && { replicaSet: setName }, ...role && { role }, isDirect };
}
