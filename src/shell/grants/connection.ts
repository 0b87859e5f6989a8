// The host opens connections for scripts, with its own full permissions. So every option is either known to be
// harmless, or checked for what it makes the host do, or refused.
import { MongoClient } from "mongodb";
import type { ConnectionString } from "mongodb-connection-string-url";
import { type Target, TUNING_OPTIONS } from "../../api/connecting/target.ts";
import { parseUri, srvDomainOf } from "../../api/connecting/uri.ts";
import { requireEncryptionAccess } from "./encryption.ts";
import type { Grants } from "./grants.ts";
import { proxyAddress } from "./hosts.ts";
import { addressOfSeed, isNamedSeed } from "./named-server.ts";
import { entriesOf, isInertTlsOption, isTlsFileOption } from "./options.ts";

/** What the user named on the command line, and what that server said of its replica set. */
export interface NamedServers {
  uris: string[];
  members: string[];
}

/** These carry values that the script already has, or count only with an option that is checked. */
const INERT_OPTIONS = ["auth", "authsource", "proxyusername", "proxypassword", "proxyport"];
const INERT_MECHANISMS = ["DEFAULT", "SCRAM-SHA-1", "SCRAM-SHA-256", "MONGODB-X509", "PLAIN"];
const INERT_PROPERTIES = ["AWS_SESSION_TOKEN"];

/** Throws unless the grants cover every address, file and library that the target would have the host use. */
export async function checkConnection(grants: Grants, target: Target, servers: NamedServers): Promise<void> {
  const url = parseUri(target.uri);
  const named = await checkHosts(grants, url, servers);
  // The options object comes first, as it does for the driver.
  const options = [...entriesOf(target.options), ...url.searchParams];
  const valueOf = (key: string): unknown => options.find(([name]) => name.toLowerCase() === key)?.[1];
  /** The user chose this very setting for this very server. */
  const isUsersOwn = (name: string, value: unknown): boolean =>
    named !== undefined && named.searchParams.get(name) === (value ?? null);

  for (const [name, value] of options) {
    const key = name.toLowerCase();
    if (key === "proxyhost") {
      const port = valueOf("proxyport");
      if (isUsersOwn(name, value) && isUsersOwn("proxyPort", port)) continue;
      await grants.require("net", proxyAddress(value, port));
    } else if (isUsersOwn(name, value)) {
      if (key === "authmechanism" && !sameLogin(url, named!)) await checkMechanism(grants, value, url);
    } else if (isTlsFileOption(key)) await grants.require("read", String(value));
    else if (key === "authmechanism") await checkMechanism(grants, value, url);
    else if (key === "authmechanismproperties") {
      await checkProperties(grants, value, isUsersOwn("authMechanism", "MONGODB-OIDC"));
    } else if (key === "autoencryption") await requireEncryptionAccess(grants, value, { automatic: true });
    else if (!TUNING_OPTIONS.has(key) && !INERT_OPTIONS.includes(key) && !isInertTlsOption(key)) {
      // The driver has a better error for an option that does not exist. Building a client opens nothing.
      new MongoClient(target.uri, key === name && url.searchParams.has(name) ? {} : { [name]: value });
      await grants.require("ffi", `the connection option ${name}`);
    }
  }
}

/** Gives the URI that the user named, if the target stays within its servers. */
async function checkHosts(
  grants: Grants,
  url: ConnectionString,
  { uris, members }: NamedServers,
): Promise<ConnectionString | undefined> {
  const candidates = uris.map(parseUri);
  if (url.isSRV) {
    const name = url.hosts[0].toLowerCase();
    const named = candidates.find(({ isSRV, hosts }) => isSRV && hosts[0].toLowerCase() === name);
    if (named === undefined) await grants.require("net", srvDomainOf(name));
    return named;
  }
  let remaining = candidates;
  for (const seed of url.hosts) {
    const matches = await Promise.all(candidates.map((named) => isNamedSeed(seed, named, members)));
    if (!matches.includes(true)) await grants.require("net", addressOfSeed(seed));
    remaining = remaining.filter((named) => matches[candidates.indexOf(named)]);
  }
  return remaining[0];
}

/** Without the keys in the user's URI, an AWS login would make the driver search this machine for credentials. */
function sameLogin(url: ConnectionString, named: ConnectionString): boolean {
  return url.username === named.username;
}

async function checkMechanism(grants: Grants, value: unknown, url: ConnectionString): Promise<void> {
  // The driver matches names loosely, so only the exact harmless ones pass.
  const mechanism = String(value).toUpperCase();
  if (INERT_MECHANISMS.includes(mechanism)) return;
  if (mechanism === "MONGODB-AWS" && url.username !== "" && url.password !== "") return;
  await grants.require("ffi", `this machine's own credentials (authMechanism ${mechanism})`);
}

async function checkProperties(grants: Grants, value: unknown, isUsersOidc: boolean): Promise<void> {
  const properties = typeof value === "string" ? value.split(",").map((entry) => entry.split(":")) : entriesOf(value);
  // No function can cross from a script, so this is the OIDC callback that the command line has set up.
  if (isUsersOidc && properties.some(([, property]) => typeof property === "function")) return;
  for (const [name] of properties) {
    if (!INERT_PROPERTIES.includes(name)) await grants.require("ffi", `the login property ${name}`);
  }
}
