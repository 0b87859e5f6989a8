import type { MongoClientOptions } from "mongodb";
import type { ConnectionString } from "mongodb-connection-string-url";
import { decoded, withoutSecrets } from "../../../base/secrets.ts";
import { type Target, TUNING_OPTIONS } from "../target.ts";
import { authSourceOf, mechanismOf, parseUri } from "../uri.ts";

/** A login, as `db.auth()` takes it. */
export interface Credentials {
  user?: string;
  password?: string;
  /** The database that defines the user. */
  database?: string;
  mechanism?: string;
}

const LOGIN_OPTIONS = ["auth", "authSource", "authMechanism", "authMechanismProperties"] as const;
const isLoginOption = (key: string): boolean => LOGIN_OPTIONS.some((name) => name.toLowerCase() === key.toLowerCase());
const isTuning = (key: string): boolean => TUNING_OPTIONS.has(key.toLowerCase());

/** The same target with another login, or with none. */
export function withCredentials(target: Target, credentials: Credentials | undefined): Target {
  const url = parseUri(target.uri);
  const options = { ...target.options };
  for (const name of LOGIN_OPTIONS) {
    url.searchParams.delete(name);
    delete options[name];
  }
  url.username = encodeURIComponent(credentials?.user ?? "");
  url.password = encodeURIComponent(credentials?.password ?? "");
  if (credentials?.database) url.searchParams.set("authSource", credentials.database);
  if (credentials?.mechanism) url.searchParams.set("authMechanism", credentials.mechanism);
  return { uri: url.toString(), options };
}

/** The URI with this user or password in the place of its own. Its `authSource` and mechanism stay. */
export function withLogin(uri: string, user: string | undefined, password: string | undefined): string {
  const url = parseUri(uri);
  if (user) url.username = encodeURIComponent(user);
  if (password && url.username !== "") url.password = encodeURIComponent(password);
  return url.toString();
}

/** The URI with the database that its user was found in, if DNS may have chosen that instead of the URI. */
export function withFoundAuthSource(uri: string, authSource: string | undefined): string {
  const url = parseUri(uri);
  if (!url.isSRV || url.username === "" || authSource === undefined) return uri;
  url.searchParams.set("authSource", authSource);
  return url.toString();
}

/**
 * Puts back what `withoutSecrets` took out, so that `new Mongo(db.getMongo().getURI())` logs in again.
 *
 * A secret is reused only for the same servers and the same user, and only when nothing but tuning differs. Driver
 * options that come from the script belong in `options`, so that they are held to the same rule.
 */
export function withRememberedSecrets(uri: string, known: Target[], options: MongoClientOptions = {}): Target {
  const url = parseUri(uri);
  const onlyTunes = Object.keys(options).every((key) => isTuning(key) || key === "autoEncryption");
  const source = onlyTunes && url.password === "" ? known.findLast((target) => mayReuse(target, url)) : undefined;
  if (source === undefined) return { uri, options };

  const remembered = parseUri(source.uri);
  const logsIn = url.username !== "" || url.searchParams.has("authMechanism");
  const isReused = (key: string): boolean =>
    !isTuning(key) && key !== "autoEncryption" && (logsIn || !isLoginOption(key));
  url.password = remembered.password;
  for (const [key, value] of remembered.searchParams) if (isReused(key)) url.searchParams.set(key, value);
  // The user stays the one defined in the first database, whichever is named now.
  if (url.password !== "" && authSourceOf(url) !== authSourceOf(remembered)) {
    url.searchParams.set("authSource", authSourceOf(remembered));
  }
  // A server may require the Stable API, which a URI cannot ask for.
  const reused = Object.entries(source.options).filter(([key]) =>
    key === "serverApi" || (isReused(key) && key !== "auth")
  );
  return { uri: url.toString(), options: { ...Object.fromEntries(reused), ...options } };
}

function mayReuse(source: Target, url: ConnectionString): boolean {
  const shown = parseUri(withoutSecrets(source.uri));
  const withPort = (host: string): string => /:\d+$|\.sock$/.test(host) ? host : `${host}:27017`;
  const seeds = shown.hosts.map(withPort);
  if (url.isSRV !== shown.isSRV || !url.hosts.every((host) => seeds.includes(withPort(host)))) return false;
  if (decoded(url.username) !== decoded(shown.username)) return false;
  // These mechanisms hand over the secret itself, so they must not spread from one server to those that it names.
  const revealsSecret = ["PLAIN", "MONGODB-OIDC"].includes(mechanismOf(shown));
  if (revealsSecret && isDirect(shown) && !isDirect(url)) return false;
  return [...url.searchParams].every(([key, value]) =>
    isTuning(key) || value === (key.toLowerCase() === "authsource" ? authSourceOf(shown) : shown.searchParams.get(key))
  );
}

function isDirect(url: ConnectionString): boolean {
  return url.searchParams.get("directConnection") === "true";
}
