// Every flag. The parser, `--help`, shell completion and the reference all come from here.
import { COLUMN_FORMATS, FORMAT_NAMES } from "../../catalog/formats.ts";
import type { PermissionFlagName } from "../../shell/grants/flags.ts";
import type { ConnectionFlags, PlainFlags, ReshapedFlags } from "./invocation.ts";

/** How one flag is written, and what it does. */
export interface Flag {
  /** A switch takes at most `=true` or `=false`. An optional value is attached with `=`. Values add up. */
  takes: "switch" | "value" | "values" | "optional value";
  /** What follows the name in `--help`. `FILE`, `PATHS`, `DIR`, `PROGRAMS` and `COMMAND` also steer completion. */
  placeholder?: string;
  /** Its words in `--help`. */
  summary?: string;
  /** A switch that is on unless it is given as false. */
  isOnByDefault?: boolean;
  /** The only values that it takes. An optional value defaults to the first. */
  choices?: readonly string[];
  /** Values for completion to offer, where it takes others too. */
  suggestions?: readonly string[];
  /** An empty value is an error: an unset variable in a wrapper script must not pass for the default. */
  refusesEmpty?: boolean;
  short?: string;
  /** The name that the old `mongo` shell had for it. */
  formerly?: string;
  secret?: boolean;
  /** Why the flag cannot work here. */
  refusal?: string;
}

/** The forms of flag that give a value of this type. */
type FormOf<Value> = [Value] extends [boolean] ? { takes: "switch" }
  : [Value] extends [string[]] ? { takes: "values" }
  : string extends Value ? { takes: "value" | "optional value" }
  : { takes: "value" | "optional value"; choices: readonly Value[] };

/** One entry for each member of `Values`, in a form that gives the member's type. */
export type Entries<Values> = { [Name in keyof Values]-?: Flag & FormOf<NonNullable<Values[Name]>> };

type RunEntries = Entries<PlainFlags & ReshapedFlags>;
type ConnectionEntries = Entries<Omit<ConnectionFlags, "address">>;

const toggle = (summary: string, more?: Partial<Flag>) => ({ ...more, takes: "switch", summary }) as const;
const value = (placeholder: string, summary: string, more?: Partial<Flag>) =>
  ({ ...more, takes: "value", placeholder: ` ${placeholder}`, summary }) as const;
const values = (...args: Parameters<typeof value>) => ({ ...value(...args), takes: "values" }) as const;
const optional = (placeholder: string, summary: string, more?: Partial<Flag>) =>
  ({ ...more, takes: "optional value", placeholder: placeholder && `[=${placeholder}]`, summary }) as const;

/** JSON has a flag of its own, which also chooses the kind of Extended JSON. */
const FORMAT_CHOICES = FORMAT_NAMES.filter((name) => name !== "json");
const MECHANISMS = ["SCRAM-SHA-256", "SCRAM-SHA-1", "MONGODB-X509", "PLAIN", "MONGODB-AWS", "GSSAPI", "MONGODB-OIDC"];
const TLS_VERSIONS = ["TLS1_0", "TLS1_1", "TLS1_2", "TLS1_3"];

const RUNNING = {
  "eval": values("CODE", "Run CODE, and print its value if it is the last; repeatable"),
  "file": values("FILE", "Run a script, after any --eval; - is standard input; repeatable", {
    short: "f",
    refusesEmpty: true,
  }),
  "shell": toggle("Open the prompt after --eval and scripts"),
  "bail": toggle("Stop piped input at its first error"),
  "encoding": value("NAME", "The scripts' encoding, if not UTF-8 or UTF-16", { refusesEmpty: true }),
  "readOnly": toggle("Refuse every command that could change data"),
  "confirm": toggle("Ask before a drop, or a delete or update of a whole collection"),
  "yes": toggle("Answer those questions with yes"),
  "norc": toggle("Skip ~/.mongoshrc.js"),
  "help": toggle("Show this text", { short: "h" }),
  "version": toggle("Show the version"),
  "build-info": toggle("Show the versions of the shell's parts, as JSON"),
} satisfies Partial<RunEntries>;

const OUTPUT = {
  quiet: toggle("Leave out the greeting"),
  verbose: toggle("Show the greeting for scripts too, on stderr"),
  json: { ...optional("canonical|relaxed", "Print results as Extended JSON"), choices: ["canonical", "relaxed"] },
  format: { ...value(FORMAT_CHOICES.join("|"), "Print results in that form"), choices: FORMAT_CHOICES },
  fields: values("a,b.c", `The columns, for ${COLUMN_FORMATS.join(" and ")}`),
  escapeFormulas: toggle("Leave CSV cells that look like formulas as they are", { isOnByDefault: true }),
  deepInspect: toggle("Shorten deep and long server values when printing", { isOnByDefault: true }),
} satisfies Partial<RunEntries>;

const PERMISSIONS: Record<PermissionFlagName, Flag> = {
  "allow-read": optional("PATHS", "Read other files"),
  "allow-write": optional("PATHS", "Write files"),
  "allow-net": optional("HOSTS", "Reach other addresses"),
  "allow-import": optional("HOSTS", "Import modules from other addresses, and no more"),
  "allow-run": optional("PROGRAMS", "Start programs"),
  "allow-all": optional("", "Allow everything", { short: "A" }),
  "deny-env": optional("", "Hide the environment"),
};

const WITHOUT_ADDRESS = {
  local: optional("DIR", "Start a private mongod, with its data in DIR", { refusesEmpty: true }),
  nodb: toggle("Start without a connection"),
} satisfies Partial<RunEntries>;

const SERVER = {
  host: value("HOST", "A host, host:port, a list of them, or SET/host1,host2"),
  port: value("PORT", "The port, for hosts that name none"),
  retryWrites: toggle("Retry a write once after a network fault (the default)", { placeholder: "[=false]" }),
  apiVersion: value("1", "Use the Stable API", { suggestions: ["1"] }),
  apiStrict: toggle("Have the server refuse commands outside it"),
  apiDeprecationErrors: toggle("Have the server refuse commands deprecated in it"),
} satisfies Partial<ConnectionEntries>;

const LOGIN = {
  username: value("NAME", "The user", { short: "u" }),
  password: value("[PASSWORD]", "Other processes can see this: prefer the prompt or DMSH_PASSWORD", {
    short: "p",
    secret: true,
  }),
  authenticationDatabase: value("NAME", "The database that defines the user"),
  authenticationMechanism: value("NAME", `${MECHANISMS.slice(0, -1).join(", ")} or ${MECHANISMS.at(-1)}`, {
    suggestions: MECHANISMS,
  }),
  awsIamSessionToken: value("TOKEN", "The session token that goes with temporary AWS keys", { secret: true }),
  gssapiServiceName: value("NAME", `The server's Kerberos service, if not "mongodb"`),
  gssapiHostName: value("HOST", "The server's Kerberos host name, if not its address"),
  sspiHostnameCanonicalization: value("M", "How to look that name up: none, forward or forwardAndReverse", {
    choices: ["none", "forward", "forwardAndReverse", "true", "false"],
  }),
  sspiRealmOverride: value("REALM", "The server's Kerberos realm"),
  oidcFlows: value("LIST", "The OIDC sign-ins to try: auth-code (the default), device-auth", {
    suggestions: ["auth-code", "device-auth"],
  }),
  oidcRedirectUri: value("URL", "Where the browser returns to"),
  oidcTrustedEndpoint: toggle("Send tokens to a server that is neither local nor on Atlas"),
  oidcIdTokenAsAccessToken: toggle("Log in with the ID token"),
  oidcNoNonce: toggle("Send no nonce, for providers that reject one"),
  oidcDumpTokens: optional("include-secrets", "Show the tokens' claims on stderr", {
    choices: ["redacted", "include-secrets"],
  }),
  browser: value("COMMAND", "What opens the sign-in page"),
} satisfies Partial<ConnectionEntries>;

const TLS = {
  tls: toggle("Encrypt the connection", { formerly: "ssl" }),
  tlsCAFile: value("FILE", "Trust the authorities in this PEM file, and no others", { formerly: "sslCAFile" }),
  tlsCertificateKeyFile: value("FILE", "Your certificate and its key, in one PEM file", { formerly: "sslPEMKeyFile" }),
  tlsCertificateKeyFilePassword: value("P", "The password of that key", {
    formerly: "sslPEMKeyPassword",
    secret: true,
  }),
  tlsCRLFile: value("FILE", "A list of revoked certificates", { formerly: "sslCRLFile" }),
  tlsAllowInvalidHostnames: toggle("Accept a certificate made for another name", {
    formerly: "sslAllowInvalidHostnames",
  }),
  tlsAllowInvalidCertificates: toggle("Accept any certificate", { formerly: "sslAllowInvalidCertificates" }),
  tlsDisabledProtocols: value("LIST", `Versions to avoid: ${TLS_VERSIONS.join(", ")}`, {
    formerly: "sslDisabledProtocols",
    suggestions: TLS_VERSIONS,
  }),
  // It asks for the default, so `--help` leaves it out.
  tlsUseSystemCA: { takes: "switch" },
} satisfies Partial<ConnectionEntries>;

const ENCRYPTION = {
  keyVaultNamespace: value("DB.COLLECTION", "Where the data keys are"),
  awsAccessKeyId: value("ID", "The AWS key for KMS"),
  awsSecretAccessKey: value("KEY", "Its secret", { secret: true }),
  awsSessionToken: value("TOKEN", "Its session token", { secret: true }),
  cryptSharedLibPath: value("FILE", "MongoDB's library for automatic encryption", { formerly: "csfleLibraryPath" }),
} satisfies Partial<ConnectionEntries>;

/** mongosh's flags that Deno or the driver cannot serve. */
export const UNAVAILABLE_FLAGS: Record<string, Flag> = {
  tlsCertificateSelector: {
    takes: "value",
    formerly: "sslCertificateSelector",
    refusal: "Deno cannot use keys in the system's certificate store. Export the certificate and its key to a PEM " +
      "file, and give that to --tlsCertificateKeyFile",
  },
  tlsFIPSMode: { takes: "switch", formerly: "sslFIPSMode", refusal: "Deno's TLS library has no FIPS mode" },
  kmsURL: {
    takes: "value",
    refusal: "the driver takes the KMS address from each data key. Give `endpoint` in the master key of createKey()",
  },
};

export const RUN_FLAGS: RunEntries = { ...RUNNING, ...OUTPUT, ...WITHOUT_ADDRESS };
export const CONNECTION_FLAGS: ConnectionEntries = { ...SERVER, ...LOGIN, ...TLS, ...ENCRYPTION };

/** Every flag, by the name that messages use. */
export const FLAGS: Record<string, Flag> = {
  ...RUN_FLAGS,
  // IPv6 is always on, so old command lines that ask for it get it.
  "ipv6": { takes: "switch" },
  ...PERMISSIONS,
  // Deno's own refusals name these two.
  "allow-env": {
    takes: "optional value",
    refusal: "scripts can read the environment already, unless --deny-env is given",
  },
  "allow-ffi": { takes: "optional value", refusal: "a native library can do anything, so only -A allows one" },
  ...CONNECTION_FLAGS,
  ...UNAVAILABLE_FLAGS,
};

/** The headings of `--help` and of the reference, with their flags. */
export const SECTIONS: { title: string; note?: string; flags: Record<string, Flag> }[] = [
  { title: "Running", flags: RUNNING },
  { title: "Output", flags: OUTPUT },
  {
    title: "Permissions",
    note: "scripts may use the named server, and read the environment, the working folder and their own",
    flags: PERMISSIONS,
  },
  { title: "Server", flags: { ...WITHOUT_ADDRESS, ...SERVER } },
  { title: "Login", flags: LOGIN },
  { title: "TLS", flags: TLS },
  { title: "Field-level encryption", flags: ENCRYPTION },
];
