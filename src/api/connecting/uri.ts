import { CommaAndColonSeparatedRecord, ConnectionString } from "mongodb-connection-string-url";
import { decoded } from "../../base/secrets.ts";

const ESCAPES = "In a user name, password or option, write @ as %40, : as %3A, / as %2F, ? as %3F, # as %23 and " +
  "% as %25; or leave the password out, and type it when asked";

/** In the order in which the driver tries them. */
const MECHANISMS = "MONGODB-AWS DEFAULT GSSAPI PLAIN SCRAM-SHA-1 SCRAM-SHA-256 MONGODB-X509 MONGODB-OIDC".split(" ");

/** Named as the driver's error is, without loading the driver. */
class MongoParseError extends Error {
  override name = "MongoParseError";
}

/** Parses a URI as the driver will. An error never repeats any of it, since a stray character can expose a password. */
export function parseUri(uri: string): ConnectionString {
  let url: ConnectionString;
  try {
    url = new ConnectionString(uri);
  } catch (error) {
    const { message } = error as Error;
    if (
      /^(mongodb\+srv URI|Invalid scheme|Protocol and host|URI contained empty)/.test(message) && !/@.*@/s.test(uri)
    ) {
      throw new MongoParseError(message);
    }
    throw new MongoParseError(uri.includes("@") ? `Cannot read the URI. ${ESCAPES}` : "Invalid connection string");
  }
  // With a raw @ before a / ? or #, the rest of a password would pass for a host and a database.
  if ([url.pathname, url.hash, ...url.searchParams.keys()].some((part) => part.includes("@"))) {
    throw new MongoParseError(`Cannot read the URI. ${ESCAPES}`);
  }
  return url;
}

/** The mechanism that the driver takes a name for: it ignores case, and accepts a part such as `X509`. */
export function fullMechanism(name: string): string {
  const given = name.toUpperCase();
  return MECHANISMS.find((known) => `-${known}-`.includes(`-${given}-`)) ?? given;
}

/** The login mechanism that a URI names; `DEFAULT` lets the server choose between the SCRAMs. */
export function mechanismOf(url: ConnectionString): string {
  return fullMechanism(url.searchParams.get("authMechanism") ?? "DEFAULT");
}

/** The entries of the URI's `authMechanismProperties`. */
export function mechanismProperties(url: ConnectionString): Map<string, string> {
  return new CommaAndColonSeparatedRecord(url.searchParams.get("authMechanismProperties"));
}

/** Sets one entry of `authMechanismProperties`, or removes it. */
export function setMechanismProperty(url: ConnectionString, name: string, value: string | undefined): void {
  const properties = mechanismProperties(url);
  if (value === undefined) properties.delete(name);
  else properties.set(name, value);
  if (properties.size === 0) url.searchParams.delete("authMechanismProperties");
  else url.searchParams.set("authMechanismProperties", properties.toString());
}

/** An option's value as the driver will see it: names ignore case, and the options object wins over the URI. */
export function optionOf(url: ConnectionString, options: object, name: string): unknown {
  const given = Object.entries(options).findLast(([key]) => key.toLowerCase() === name.toLowerCase());
  return given?.[1] ?? url.searchParams.get(name) ?? undefined;
}

/** The database that defines the URI's user. */
export function authSourceOf(url: ConnectionString): string {
  const named = url.searchParams.get("authSource");
  if (named !== null) return named;
  if (/^(MONGODB-|GSSAPI)/.test(mechanismOf(url))) return "$external";
  return decoded(url.pathname.slice(1)) || (mechanismOf(url) === "PLAIN" ? "$external" : "admin");
}

/** The hosts that the driver accepts from DNS for a `mongodb+srv` name, as `*.domain`. */
export function srvDomainOf(name: string): string {
  const labels = name.toLowerCase().replace(/\.$/, "").split(".");
  return `*.${labels.slice(labels.length < 3 ? 0 : 1).join(".")}`;
}
