import type { ConnectionString } from "mongodb-connection-string-url";
import { addShellDefaults, parseAddress } from "../../api/connecting/address-forms.ts";
import { mechanismOf, parseUri, setMechanismProperty } from "../../api/connecting/uri.ts";
import { APP_NAME, type Target } from "../../api/connecting/target.ts";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import type { ConnectionFlags } from "../flags/invocation.ts";
import { driverOptions } from "./driver-options.ts";

/** What a target needs besides the flags. */
export interface TargetContext {
  env: Record<string, string>;
  askPassword(prompt: string): Promise<string>;
  /** The private server's address, under `--local`. */
  localUri?: string;
}

/** The flags that are URI options, so that `getURI()` shows them. */
const URI_OPTIONS = {
  authenticationDatabase: "authSource",
  authenticationMechanism: "authMechanism",
  retryWrites: "retryWrites",
  tls: "tls",
  tlsAllowInvalidCertificates: "tlsAllowInvalidCertificates",
  tlsAllowInvalidHostnames: "tlsAllowInvalidHostnames",
  tlsCAFile: "tlsCAFile",
  tlsCRLFile: "tlsCRLFile",
  tlsCertificateKeyFile: "tlsCertificateKeyFile",
  tlsCertificateKeyFilePassword: "tlsCertificateKeyFilePassword",
} satisfies Partial<Record<keyof ConnectionFlags, string>>;

const MECHANISM_PROPERTIES = {
  awsIamSessionToken: "AWS_SESSION_TOKEN",
  gssapiServiceName: "SERVICE_NAME",
  gssapiHostName: "SERVICE_HOST",
  sspiRealmOverride: "SERVICE_REALM",
  sspiHostnameCanonicalization: "CANONICALIZE_HOST_NAME",
} satisfies Partial<Record<keyof ConnectionFlags, string>>;

/** The mechanism that a flag is for, by how its name starts. */
const MECHANISM_OF_FLAG: [RegExp, string][] = [
  [/^awsIam/, "MONGODB-AWS"],
  [/^(gssapi|sspi)/, "GSSAPI"],
  [/^(oidc|browser)/, "MONGODB-OIDC"],
];

const WITHOUT_PASSWORD = ["MONGODB-X509", "GSSAPI", "MONGODB-OIDC"];

/** Turns the command line's address and flags into what the driver connects with. Flags win over the URI. */
export async function resolveTarget(flags: ConnectionFlags, context: TargetContext): Promise<Target> {
  const url = context.localUri === undefined ? addressOf(flags) : localAddressOf(flags, context.localUri);
  addShellDefaults(url);
  for (const [flag, option] of Object.entries(URI_OPTIONS)) {
    const value = flags[flag as keyof ConnectionFlags];
    if (value !== undefined && value !== "") url.searchParams.set(option, String(value));
  }
  refuseIdleFlags(flags, url);
  turnOnTls(flags, url);
  for (const [flag, property] of Object.entries(MECHANISM_PROPERTIES)) {
    const value = flags[flag as keyof ConnectionFlags];
    if (value) setMechanismProperty(url, property, String(value));
  }
  if (!url.searchParams.has("appName")) url.searchParams.set("appName", APP_NAME);
  const options = await driverOptions(flags, url);
  await addLogin(flags, url, context);
  return { uri: url.toString(), options };
}

function addressOf({ address, host, port }: ConnectionFlags): ConnectionString {
  return parseAddress(address, { host: host || undefined, port: port || undefined });
}

function localAddressOf(flags: ConnectionFlags, localUri: string): ConnectionString {
  const stray = Object.keys(flags).find((flag) => /^(host|port|tls)/.test(flag));
  if (stray) throw new MongoshInvalidInputError(`Cannot use --${stray} with --local, which starts its own server`);
  const url = parseUri(localUri);
  if (!flags.address) return url;
  if (/[/:.@]/.test(flags.address)) {
    throw new MongoshInvalidInputError(
      "With --local, the address can only be a database name. For a folder, write --local=DIR",
    );
  }
  url.pathname = parseAddress(flags.address).pathname;
  return url;
}

function refuseIdleFlags(flags: ConnectionFlags, url: ConnectionString): void {
  for (const [flag, value] of Object.entries(flags)) {
    const needed = MECHANISM_OF_FLAG.find(([start]) => start.test(flag))?.[1];
    if (value && needed && needed !== mechanismOf(url)) {
      throw new MongoshInvalidInputError(`--${flag} has no effect without --authenticationMechanism ${needed}`);
    }
  }
}

/** Whoever names a certificate means to use TLS: connecting in the clear would ignore the flag. */
function turnOnTls(flags: ConnectionFlags, url: ConnectionString): void {
  if (flags.tlsUseSystemCA !== undefined && flags.tlsUseSystemCA === url.searchParams.has("tlsCAFile")) {
    throw new MongoshInvalidInputError(
      "Leave out --tlsUseSystemCA: the system's authorities are trusted unless --tlsCAFile is given",
    );
  }
  if (flags.tls !== undefined) url.searchParams.delete("ssl");
  const flag = Object.entries(flags).find(([name, value]) => /^tls(C|Disabled|Use)/.test(name) && value)?.[0];
  if (flag === undefined) return;
  const setting = url.searchParams.get("tls") ?? url.searchParams.get("ssl");
  if (setting === "false") throw new MongoshInvalidInputError(`--${flag} has no effect while TLS is turned off`);
  if (setting === null && !url.isSRV) url.searchParams.set("tls", "true");
}

async function addLogin(flags: ConnectionFlags, url: ConnectionString, context: TargetContext): Promise<void> {
  if (flags.username) url.username = encodeURIComponent(flags.username);
  if (flags.password) url.password = encodeURIComponent(flags.password);
  if (url.username === "") {
    if (url.password === "") return;
    throw new MongoshInvalidInputError("A password was given, but no user: add --username");
  }
  if (url.password !== "" || WITHOUT_PASSWORD.includes(mechanismOf(url))) return;
  const stored = flags.password === undefined ? context.env.DMSH_PASSWORD : undefined;
  const password = stored || await context.askPassword("Enter password: ");
  if (password === "") {
    throw new MongoshInvalidInputError("A user was given, but no password: type it, or set DMSH_PASSWORD");
  }
  url.password = encodeURIComponent(password);
}
