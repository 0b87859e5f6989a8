import type { OutputFormat } from "../../catalog/formats.ts";
import type { PermissionFlags } from "../../shell/grants/flags.ts";
import type { PasswordSource } from "../connection/named-entry.ts";

/** What the command line says about the server and the login. Most members are named after their flag. */
export interface ConnectionFlags {
  /** The positional address: a URI, `host:port/db` or a database name. */
  address?: string;
  host?: string;
  port?: string;
  retryWrites?: boolean;

  username?: string;
  /** Empty when `-p` came without a value, which asks for the password. */
  password?: string;
  authenticationDatabase?: string;
  authenticationMechanism?: string;
  awsIamSessionToken?: string;
  gssapiServiceName?: string;
  gssapiHostName?: string;
  sspiHostnameCanonicalization?: string;
  sspiRealmOverride?: string;

  tls?: boolean;
  tlsCertificateKeyFile?: string;
  tlsCertificateKeyFilePassword?: string;
  tlsCAFile?: string;
  tlsCRLFile?: string;
  tlsAllowInvalidHostnames?: boolean;
  tlsAllowInvalidCertificates?: boolean;
  tlsDisabledProtocols?: string;
  tlsUseSystemCA?: boolean;

  apiVersion?: string;
  apiStrict?: boolean;
  apiDeprecationErrors?: boolean;

  awsAccessKeyId?: string;
  awsSecretAccessKey?: string;
  awsSessionToken?: string;
  keyVaultNamespace?: string;
  cryptSharedLibPath?: string;

  oidcFlows?: string;
  oidcRedirectUri?: string;
  oidcTrustedEndpoint?: boolean;
  oidcIdTokenAsAccessToken?: boolean;
  oidcDumpTokens?: string;
  oidcNoNonce?: boolean;
  browser?: string;
}

/** The flags that an invocation holds as they were given. Each has an entry in the catalogue, under its name. */
export interface PlainFlags {
  help: boolean;
  version: boolean;
  nodb: boolean;
  norc: boolean;
  quiet: boolean;
  verbose: boolean;
  shell: boolean;
  bail: boolean;
  readOnly: boolean;
  confirm: boolean;
  yes: boolean;
  deepInspect: boolean;
  json?: "canonical" | "relaxed";
  format?: OutputFormat;
  escapeFormulas: boolean;
  encoding?: string;
}

/** The flags that `parseCommandLine` gives another name or shape. */
export interface ReshapedFlags {
  "build-info": boolean;
  "eval": string[];
  "file": string[];
  "fields": string[];
  "local"?: string;
}

/** Everything that the command line and `DMSH_ALLOW` ask for. */
export interface Invocation extends PlainFlags {
  buildInfo: boolean;
  /** The switches that were given as false. */
  turnedOff: string[];
  /** What the config file adds, once an address such as `@prod` has been looked up. */
  named?: { name: string; promptColor?: string; password?: PasswordSource };
  evals: string[];
  /** Scripts to run, in order. `-` is standard input. */
  files: string[];
  fields?: string[];
  local?: { directory?: string };
  permissions: PermissionFlags;
  connection: ConnectionFlags;
  /** For stderr: flags that were accepted, but have nothing to act on. */
  warnings: string[];
  /** The passwords and keys among the arguments, to keep out of whatever is shown or stored. */
  secrets: string[];
  /** The arguments, one for one, without their secrets. */
  redactedArgs: string[];
}
