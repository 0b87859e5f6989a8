import { lookup } from "node:dns/promises";
import { hostname } from "node:os";
import type { ConnectionString } from "mongodb-connection-string-url";
import { decoded } from "../../base/secrets.ts";
import { isLoopback, parseEndpoint, UNIX } from "./hosts.ts";
import { realPath } from "./paths.ts";

/** A seed of a URI, or a member of a replica set, as `host:port` or `unix:path`. */
export function addressOfSeed(seed: string): string {
  // The same rule as the driver's.
  if (seed.endsWith(".sock")) return UNIX + realPath(decoded(seed));
  const endpoint = parseEndpoint(decoded(seed));
  return endpoint ? `${endpoint.host}:${endpoint.port ?? 27017}` : seed;
}

/** Whether a seed is the server that the user named, or a member of its set, under any spelling. */
export async function isNamedSeed(seed: string, named: ConnectionString, members: string[]): Promise<boolean> {
  const address = addressOfSeed(seed);
  const known = [...(named.isSRV ? [] : named.hosts), ...members].map(addressOfSeed);
  if (known.includes(address)) return true;
  const wanted = parseEndpoint(address);
  if (wanted === undefined) return false;
  const hosts = known.map(parseEndpoint).flatMap((other) => other && other.port === wanted.port ? [other.host] : []);
  if (isThisMachine(wanted.host) && hosts.some(isThisMachine)) return true;
  // Only the user's names are looked up: a query for a script's name would itself carry data out.
  if (!isIp(wanted.host) || named.searchParams.has("proxyHost")) return false;
  const addresses = await Promise.all(hosts.filter((host) => !isIp(host) && !isLoopback(host)).map(addressesOf));
  return addresses.flat().includes(wanted.host);
}

function isThisMachine(host: string): boolean {
  return isLoopback(host) || host === hostname().toLowerCase();
}

function isIp(host: string): boolean {
  return /^(\[|[\d.]+$)/.test(host);
}

async function addressesOf(host: string): Promise<(string | undefined)[]> {
  const found = await lookup(host, { all: true }).catch(() => []);
  return found.map(({ address, family }) => parseEndpoint(family === 6 ? `[${address}]` : address)?.host);
}
