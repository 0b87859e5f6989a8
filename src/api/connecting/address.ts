import { addShellDefaults, parseAddress } from "./address-forms.ts";
import { decoded } from "../../base/secrets.ts";
import { parseUri } from "./uri.ts";

export { type Credentials, withCredentials, withLogin, withRememberedSecrets } from "./login/credentials.ts";
export { withoutSecrets } from "../../base/secrets.ts";

/** The URI for what a script gives `Mongo()` or `connect()`: a host, `host:port/db`, a database name or a URI. */
export function toConnectionString(address?: string): string {
  const url = parseAddress(address);
  addShellDefaults(url);
  return url.toString();
}

/** The database that a URI names, or `test`. */
export function databaseOf(uri: string): string {
  return decoded(parseUri(uri).pathname.slice(1)) || "test";
}
