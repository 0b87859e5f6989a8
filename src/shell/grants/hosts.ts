// Addresses, and the entries of --allow-net that cover them.

/** A host in one spelling (lower case, IPv6 in brackets and shortened), and its port if it has one. */
export interface Endpoint {
  host: string;
  port?: number;
}

/** Whether an entry of --allow-net covers an address. */
export type NetRule = (address: string) => boolean;

/** How --allow-net and refusals write a Unix socket: this, and then its path. */
export const UNIX = "unix:";

/** Stands for addresses that cannot be known beforehand, which only a bare --allow-net covers. */
export const ANY_ADDRESS = "*";

const LOOPBACK = ["localhost", "127.0.0.1", "[::1]", "0.0.0.0"];

/** The address of the SOCKS proxy that these options of the driver name. */
export function proxyAddress(host: unknown, port: unknown): string {
  return `${String(host).includes(":") ? `[${host}]` : host}:${port ?? 1080}`;
}

/** Reads `host`, `host:port` or `[ipv6]:port`. */
export function parseEndpoint(text: string): Endpoint | undefined {
  const [, name, port] = /^(\[[\da-f:.]+\]|[\p{L}\p{N}_.-]+)(?::(\d{1,5}))?$/iu.exec(text) ?? [];
  const host = name && URL.parse(`http://${name}`)?.hostname.replace(/\.$/, "");
  if (!host || host.split(".").includes("") || Number(port) > 65535) return undefined;
  return { host, port: port === undefined ? undefined : Number(port) };
}

/** Whether a host, as `parseEndpoint` gives it, is a usual name for this machine. */
export function isLoopback(host: string): boolean {
  return LOOPBACK.includes(host);
}

/** Reads one entry of --allow-net, in Deno's forms; gives nothing for one that is malformed. */
export function parseNetRule(entry: string): NetRule | undefined {
  if (entry.startsWith(`${UNIX}/`)) return (address) => address === entry;
  const [, base, bits] = /^([\d.]+)\/(\d\d?)$/.exec(entry) ?? [];
  if (base !== undefined) return subnetRule(base, Number(bits));
  const isWildcard = entry.startsWith("*.");
  const rule = parseEndpoint(entry.startsWith(":") ? `localhost${entry}` : entry.slice(isWildcard ? 2 : 0));
  return rule && ((address) => {
    // A whole domain is asked for as `*.domain`, which only a wildcard covers.
    const { host, port } = parseEndpoint(isWildcard ? address.replace(/^\*\./, "") : address) ?? {};
    if (host === undefined || (rule.port !== undefined && rule.port !== port)) return false;
    if (host === rule.host) return true;
    return isWildcard ? host.endsWith(`.${rule.host}`) : isLoopback(host) && isLoopback(rule.host);
  });
}

/** The same entry as a Worker's permissions take it. They know no bare port, and only one spelling of a host. */
export function spelledForDeno(entry: string): string[] {
  if (entry.startsWith(":")) return LOOPBACK.map((host) => host + entry);
  const [, wildcard = "", name, rest] = /^(\*\.)?([^:/[]*)(.*)$/s.exec(entry)!;
  return [wildcard + (parseEndpoint(name)?.host ?? name) + rest];
}

function subnetRule(base: string, bits: number): NetRule | undefined {
  const network = (host = ""): number | undefined => {
    if (!/^\d+(\.\d+){3}$/.test(host)) return undefined;
    return Math.floor(host.split(".").reduce((sum, part) => sum * 256 + Number(part), 0) / 2 ** (32 - bits));
  };
  const wanted = network(parseEndpoint(base)?.host);
  if (wanted === undefined || bits > 32) return undefined;
  return (address) => network(parseEndpoint(address)?.host) === wanted;
}
