import type { MongoClientOptions, ServerApi } from "mongodb";
import type { ConnectionString } from "mongodb-connection-string-url";
import { ONLY_TLS_1_3 } from "../../api/connecting/target.ts";
import { mechanismOf, mechanismProperties, srvDomainOf } from "../../api/connecting/uri.ts";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import type { ConnectionFlags } from "../flags/invocation.ts";

/** The driver options for the flags that a URI cannot express. */
export async function driverOptions(flags: ConnectionFlags, url: ConnectionString): Promise<MongoClientOptions> {
  const oidc = mechanismOf(url) === "MONGODB-OIDC" ? await oidcSignIn(flags, url) : {};
  return { ...stableApi(flags), ...tlsVersion(flags), ...autoEncryption(flags), ...oidc };
}

async function oidcSignIn(flags: ConnectionFlags, url: ConnectionString): Promise<MongoClientOptions> {
  if (mechanismProperties(url).has("ENVIRONMENT")) {
    const idle = Object.keys(flags).find((flag) => /^(oidc|browser)/.test(flag));
    if (idle) throw new MongoshInvalidInputError(`--${idle} has no effect when ENVIRONMENT supplies the OIDC token`);
    return {};
  }
  const { OIDC_FLOWS, withOidcSignIn } = await import("../../api/connecting/login/oidc.ts");
  const names = flags.oidcFlows?.split(",");
  const flows = names && OIDC_FLOWS.filter((flow) => names.includes(flow));
  if (flows?.length !== names?.length) {
    throw new MongoshInvalidInputError(`--oidcFlows takes ${OIDC_FLOWS.join(" and ")}`);
  }
  if (flags.oidcRedirectUri !== undefined && URL.parse(flags.oidcRedirectUri)?.protocol !== "http:") {
    throw new MongoshInvalidInputError("--oidcRedirectUri must be an http:// address of this machine");
  }
  const options = flags.oidcTrustedEndpoint ? { authMechanismProperties: { ALLOWED_HOSTS: trustedHosts(url) } } : {};
  return withOidcSignIn({ uri: url.toString(), options }, {
    flows,
    redirectUri: flags.oidcRedirectUri,
    browser: flags.browser,
    idTokenAsAccessToken: flags.oidcIdTokenAsAccessToken,
    noNonce: flags.oidcNoNonce,
    dumpTokens: flags.oidcDumpTokens,
  }).options;
}

function trustedHosts({ isSRV, hosts }: ConnectionString): string[] {
  if (isSRV) return [srvDomainOf(hosts[0])];
  return hosts.map((host) => host.replace(/:\d+$|[[\]]/g, "").toLowerCase());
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
  const [without12, without13] = [disabled.includes("TLS1_2"), disabled.includes("TLS1_3")];
  if (without12 && without13) throw new MongoshInvalidInputError("--tlsDisabledProtocols must leave TLS1_2 or TLS1_3");
  return without12 ? { secureProtocol: ONLY_TLS_1_3 } : without13 ? { secureProtocol: "TLSv1_2_method" } : {};
}

function autoEncryption(flags: ConnectionFlags): MongoClientOptions {
  const { keyVaultNamespace, awsAccessKeyId, awsSecretAccessKey, awsSessionToken, cryptSharedLibPath } = flags;
  if (!(keyVaultNamespace || awsAccessKeyId || awsSecretAccessKey || awsSessionToken)) return {};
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
