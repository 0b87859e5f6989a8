import type { MongoClientOptions, ServerApi } from "mongodb";
import type { ConnectionString } from "mongodb-connection-string-url";
import { MongoshInvalidInputError } from "../base/errors.ts";
import type { ConnectionFlags } from "./invocation.ts";

/** The driver options for the flags that a URI cannot express. */
export function driverOptions(flags: ConnectionFlags, _url: ConnectionString): Promise<MongoClientOptions> {
  return Promise.resolve({ ...stableApi(flags), ...tlsVersion(flags), ...autoEncryption(flags) });
}

function stableApi({ apiVersion, apiStrict, apiDeprecationErrors }: ConnectionFlags): MongoClientOptions {
  if (!apiVersion) {
    if (!apiStrict && !apiDeprecationErrors) return {};
    throw new MongoshInvalidInputError(`--${apiStrict ? "apiStrict" : "apiDeprecationErrors"} needs --apiVersion 1`);
  }
  const serverApi = { version: apiVersion } as ServerApi;
  if (apiStrict !== undefined) serverApi.strict = apiStrict;
  if (apiDeprecationErrors !== undefined) serverApi.deprecationErrors = apiDeprecationErrors;
  return { serverApi };
}

function tlsVersion({ tlsDisabledProtocols }: ConnectionFlags): MongoClientOptions {
  if (!tlsDisabledProtocols || tlsDisabledProtocols === "none") return {};
  const disabled = tlsDisabledProtocols.split(",").map((name) => name.trim());
  const unknown = disabled.find((name) => !/^TLS1_[0-3]$/.test(name));
  if (unknown !== undefined) {
    throw new MongoshInvalidInputError(`--tlsDisabledProtocols takes TLS1_0 to TLS1_3, not "${unknown}"`);
  }
  // Deno never speaks TLS 1.0 or 1.1.
  return disabled.includes("TLS1_3") ? { secureProtocol: "TLSv1_2_method" } : {};
}

function autoEncryption(flags: ConnectionFlags): MongoClientOptions {
  const { keyVaultNamespace, awsAccessKeyId, awsSecretAccessKey, awsSessionToken, cryptSharedLibPath } = flags;
  if (!(keyVaultNamespace || awsAccessKeyId || awsSecretAccessKey || awsSessionToken || cryptSharedLibPath)) return {};
  if (!keyVaultNamespace || !awsAccessKeyId || !awsSecretAccessKey) {
    throw new MongoshInvalidInputError(
      "Field-level encryption needs all of --keyVaultNamespace, --awsAccessKeyId and --awsSecretAccessKey. " +
        "To log in with AWS keys, give them as --username and --password",
    );
  }
  const aws = {
    accessKeyId: awsAccessKeyId,
    secretAccessKey: awsSecretAccessKey,
    ...(awsSessionToken ? { sessionToken: awsSessionToken } : {}),
  };
  const extra = cryptSharedLibPath ? { extraOptions: { cryptSharedLibPath } } : {};
  return {
    autoEncryption: { keyVaultNamespace, kmsProviders: { aws }, ...extra } as MongoClientOptions["autoEncryption"],
  };
}
