import type { ConnectionFlags } from "./invocation.ts";

/** How one flag is written. */
export interface FlagSpec {
  /** A switch takes at most `=true` or `=false`; an optional value must be attached with `=`. */
  takes: "switch" | "value" | "optional value";
  short?: string;
  /** The name that the old `mongo` shell had for it. */
  formerly?: string;
  choices?: readonly string[];
  secret?: boolean;
  /** Why the flag cannot work here. */
  refusal?: string;
}

const SWITCH: FlagSpec = { takes: "switch" };
const VALUE: FlagSpec = { takes: "value" };
const SECRET: FlagSpec = { takes: "value", secret: true };
const OPTIONAL: FlagSpec = { takes: "optional value" };

export const CONNECTION_FLAGS: Record<Exclude<keyof ConnectionFlags, "address">, FlagSpec> = {
  host: VALUE,
  port: VALUE,
  retryWrites: SWITCH,
  username: { ...VALUE, short: "u" },
  password: { ...SECRET, short: "p" },
  authenticationDatabase: VALUE,
  authenticationMechanism: VALUE,
  awsIamSessionToken: SECRET,
  gssapiServiceName: VALUE,
  gssapiHostName: VALUE,
  sspiHostnameCanonicalization: { ...VALUE, choices: ["none", "forward", "forwardAndReverse", "true", "false"] },
  sspiRealmOverride: VALUE,
  tls: { ...SWITCH, formerly: "ssl" },
  tlsCertificateKeyFile: { ...VALUE, formerly: "sslPEMKeyFile" },
  tlsCertificateKeyFilePassword: { ...SECRET, formerly: "sslPEMKeyPassword" },
  tlsCAFile: { ...VALUE, formerly: "sslCAFile" },
  tlsCRLFile: { ...VALUE, formerly: "sslCRLFile" },
  tlsAllowInvalidHostnames: { ...SWITCH, formerly: "sslAllowInvalidHostnames" },
  tlsAllowInvalidCertificates: { ...SWITCH, formerly: "sslAllowInvalidCertificates" },
  tlsDisabledProtocols: { ...VALUE, formerly: "sslDisabledProtocols" },
  tlsUseSystemCA: SWITCH,
  apiVersion: VALUE,
  apiStrict: SWITCH,
  apiDeprecationErrors: SWITCH,
  awsAccessKeyId: VALUE,
  awsSecretAccessKey: SECRET,
  awsSessionToken: SECRET,
  keyVaultNamespace: VALUE,
  cryptSharedLibPath: { ...VALUE, formerly: "csfleLibraryPath" },
  oidcFlows: VALUE,
  oidcRedirectUri: VALUE,
  oidcTrustedEndpoint: SWITCH,
  oidcIdTokenAsAccessToken: SWITCH,
  oidcDumpTokens: { ...OPTIONAL, choices: ["redacted", "include-secrets"] },
  oidcNoNonce: SWITCH,
  browser: VALUE,
};

/** Every flag, by the name that messages use. */
export const FLAGS: Record<string, FlagSpec> = {
  "help": { ...SWITCH, short: "h" },
  "version": SWITCH,
  "build-info": SWITCH,
  "nodb": SWITCH,
  "norc": SWITCH,
  "quiet": SWITCH,
  "verbose": SWITCH,
  "shell": SWITCH,
  "bail": SWITCH,
  "readOnly": SWITCH,
  "confirm": SWITCH,
  "yes": SWITCH,
  "deepInspect": SWITCH,
  "eval": VALUE,
  "file": { ...VALUE, short: "f" },
  "json": { ...OPTIONAL, choices: ["canonical", "relaxed"] },
  "format": { ...VALUE, choices: ["jsonl", "csv", "table"] },
  "fields": VALUE,
  "escapeFormulas": SWITCH,
  "encoding": VALUE,
  "local": OPTIONAL,
  // IPv6 is always on, so old command lines that ask for it get it.
  "ipv6": SWITCH,

  "allow-all": { ...OPTIONAL, short: "A" },
  "allow-read": OPTIONAL,
  "allow-write": OPTIONAL,
  "allow-net": OPTIONAL,
  "allow-run": OPTIONAL,
  "allow-import": OPTIONAL,
  "deny-env": OPTIONAL,
  // Deno's own refusals name these.
  "allow-env": { ...OPTIONAL, refusal: "scripts can read the environment already, unless --deny-env is given" },
  "allow-ffi": { ...OPTIONAL, refusal: "a native library can do anything, so only -A allows one" },

  ...CONNECTION_FLAGS,

  "tlsCertificateSelector": {
    ...VALUE,
    formerly: "sslCertificateSelector",
    refusal: "Deno cannot use keys in the system's certificate store. Export the certificate and its key to a PEM " +
      "file, and give that to --tlsCertificateKeyFile",
  },
  "tlsFIPSMode": { ...SWITCH, formerly: "sslFIPSMode", refusal: "Deno's TLS library has no FIPS mode" },
  "kmsURL": {
    ...VALUE,
    refusal: "the driver takes the KMS address from each data key. Give `endpoint` in the master key of createKey()",
  },
};
