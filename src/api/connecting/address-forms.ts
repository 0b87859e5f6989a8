import { resolve } from "node:path";
import type { ConnectionString } from "mongodb-connection-string-url";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { withoutSecrets } from "../../base/secrets.ts";
import { parseUri } from "./uri.ts";

const DEFAULT_HOST = "127.0.0.1";
const DEFAULT_PORT = "27017";
const HOST_AND_PORT = /^(\[[\da-f:.]+\]|[\p{L}\p{N}_.-]+)(?::([^:]*))?$/iu;

/** `--host` and `--port`. */
export interface ServerFlags {
  host?: string;
  port?: string;
}

/** What the short forms of an address can say. */
interface Parts {
  hosts?: string;
  database?: string;
  query?: string;
}

/** Reads any form of address: a URI, `host:port/db`, a list of hosts, a socket's path or a database name. */
export function parseAddress(address = "", flags: ServerFlags = {}): ConnectionString {
  if (flags.host?.includes("://")) {
    if (address !== "") throw new MongoshInvalidInputError("Cannot use an address together with a URI in --host");
    return parseAddress(flags.host, { port: flags.port });
  }
  const isUri = address.includes("://");
  if (isUri && flags.host === undefined && flags.port === undefined) return parseWholeUri(address);
  const parts = isUri ? undefined : splitAddress(address);
  if (parts === undefined || (parts.hosts !== undefined && flags.host !== undefined)) {
    throw new MongoshInvalidInputError("The address already names the server: leave out --host and --port");
  }
  const { replicaSet, hosts } = splitHostFlag(flags.host ?? parts.hosts ?? DEFAULT_HOST);
  const seeds = hosts.split(",").map((host) => seed(host.trim(), flags.port));
  const url = parseUri(`mongodb://${seeds.join(",")}/${databasePath(parts.database ?? "")}${parts.query ?? ""}`);
  if (replicaSet !== undefined) url.searchParams.set("replicaSet", replicaSet);
  return url;
}

/** A shell talks to the very server that was named, and does not wait long for one on this machine. */
export function addShellDefaults(url: ConnectionString): void {
  const { searchParams: options, hosts } = url;
  if (url.isSRV) return;
  if (hosts.length === 1 && !["replicaSet", "directConnection", "loadBalanced"].some((name) => options.has(name))) {
    options.set("directConnection", "true");
  }
  if (!options.has("serverSelectionTimeoutMS") && hosts.every((host) => /^(localhost|127\.0\.0\.1)(:|$)/.test(host))) {
    options.set("serverSelectionTimeoutMS", "2000");
  }
}

function parseWholeUri(uri: string): ConnectionString {
  if (!/^mongodb(\+srv)?:\/\//.test(uri)) {
    throw new MongoshInvalidInputError("Invalid scheme: a URI starts with mongodb:// or mongodb+srv://");
  }
  const url = parseUri(uri);
  // The old shell printed this option in every URI, so it gets copied. The driver would name only its position.
  if (url.searchParams.has("gssapiServiceName")) {
    throw new MongoshInvalidInputError(
      "The URI option gssapiServiceName is gone. Leave it out; for Kerberos, write authMechanismProperties=SERVICE_NAME:name",
    );
  }
  return url;
}

function splitAddress(address: string): Parts {
  const [, path, query] = /^([^?]*)(\?.*)?$/s.exec(address)!;
  if (address.includes("@") && /[:/.]/.test(address)) {
    throw new MongoshInvalidInputError("An address with a user name must start with mongodb://; or use --username");
  }
  const socket = /^(.*[\\/].*\.sock)(?:\/([^/]*))?$/.exec(path);
  if (socket) return { hosts: socket[1], database: socket[2], query };
  if (/\s/.test(path) || path.startsWith("/")) throw invalid(address);
  const slash = path.indexOf("/");
  if (slash >= 0) return { hosts: path.slice(0, slash), database: path.slice(slash + 1), query };
  // A lone word is a database, even `localhost`.
  return /[.:]/.test(path) ? { hosts: path, query } : { database: path, query };
}

/** `rs0/a:1,b:2` names a replica set and its seeds. */
function splitHostFlag(text: string): { replicaSet?: string; hosts: string } {
  const named = text.endsWith(".sock") ? null : /^([^/]+)\/(.+)$/.exec(text);
  return named ? { replicaSet: named[1], hosts: named[2] } : { hosts: text };
}

function seed(text: string, portFlag: string | undefined): string {
  if (text.endsWith(".sock") && /[\\/]/.test(text)) {
    if (portFlag !== undefined) throw new MongoshInvalidInputError("A Unix socket has no port: leave out --port");
    return encodeURIComponent(resolve(text).toWellFormed());
  }
  const isBareIpv6 = text.includes("::") || text.split(":").length === 8;
  const [, host, ownPort] = HOST_AND_PORT.exec(isBareIpv6 && !text.startsWith("[") ? `[${text}]` : text) ?? [];
  if (host === undefined) throw invalid(text);
  if (ownPort !== undefined && portFlag !== undefined && ownPort !== portFlag) {
    throw new MongoshInvalidInputError("The host names one port and --port another: give only one");
  }
  const port = ownPort ?? portFlag ?? DEFAULT_PORT;
  if (!/^\d{1,5}$/.test(port) || Number(port) < 1 || Number(port) > 65535) {
    throw new MongoshInvalidInputError(`The port of ${host} must be a number from 1 to 65535`);
  }
  return `${host}:${port}`;
}

function databasePath(name: string): string {
  if (/[/\\. "\0]/.test(name) || !name.isWellFormed()) {
    throw new MongoshInvalidInputError(`Invalid database name: ${name}`);
  }
  return encodeURIComponent(name);
}

function invalid(address: string): Error {
  return new MongoshInvalidInputError(
    `Invalid URI: ${withoutSecrets(address)}. An address is a database name, host:port/database, or mongodb://…`,
  );
}
