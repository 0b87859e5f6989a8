import type { Grants } from "./grants.ts";
import { ANY_ADDRESS, proxyAddress } from "./hosts.ts";
import { entriesOf, isInertTlsOption, isTlsFileOption } from "./options.ts";

const INERT_OPTIONS = `keyVaultNamespace keyVaultClient schemaMap encryptedFieldsMap bypassAutoEncryption
  bypassQueryAnalysis explicitEncryptionOnly keyExpirationMS timeoutMS provider`.split(/\s+/);
const INERT_EXTRA_OPTIONS = ["mongocryptdBypassSpawn", "cryptSharedLibRequired"];
const MONGOCRYPTD_ADDRESS = "localhost:27020";

/**
 * Throws unless a script may use these field-level encryption options: those of `autoEncryption` or of
 * `ClientEncryption` (`kmsProviders`, `tlsOptions`, `proxyOptions`, `extraOptions`…), and a data key's `masterKey`
 * with its `provider`. A local master key needs no grant.
 */
export async function requireEncryptionAccess(
  grants: Grants,
  options: unknown,
  { automatic = false }: { automatic?: boolean } = {},
): Promise<void> {
  const given = Object.fromEntries(entriesOf(options));
  for (const [name, value] of Object.entries(given)) {
    if (name === "kmsProviders") await checkProviders(grants, value);
    else if (name === "masterKey") await checkMasterKey(grants, value);
    else if (name === "tlsOptions") await checkTlsOptions(grants, value);
    else if (name === "proxyOptions") await checkProxy(grants, value);
    else if (name === "extraOptions") await checkExtraOptions(grants, value);
    else if (!INERT_OPTIONS.includes(name)) await grants.require("ffi", `the encryption option ${name}`);
  }
  // Automatic encryption has a helper program analyse each command, unless told not to.
  if (automatic && given.bypassAutoEncryption !== true && given.bypassQueryAnalysis !== true) {
    const extra = Object.fromEntries(entriesOf(given.extraOptions));
    if (extra.cryptSharedLibRequired === true || extra.cryptSharedLibPath) return;
    if (extra.mongocryptdBypassSpawn !== true) await grants.require("run", "mongocryptd");
    else if (!extra.mongocryptdURI) await grants.require("net", MONGOCRYPTD_ADDRESS);
  }
}

async function checkProviders(grants: Grants, providers: unknown): Promise<void> {
  for (const [name, settings] of entriesOf(providers)) {
    if (name.split(":")[0] === "local") continue;
    if (entriesOf(settings).length === 0) await grants.require("ffi", `this machine's own credentials for ${name}`);
    // Each data key names its own KMS address, and whoever can write to the key vault can choose it.
    await grants.require("net", ANY_ADDRESS);
  }
}

async function checkMasterKey(grants: Grants, masterKey: unknown): Promise<void> {
  for (const [name, value] of entriesOf(masterKey)) {
    if (name !== "endpoint" && name !== "keyVaultEndpoint") continue;
    const address = String(value).replace(/^\w+:\/\/|\/.*$/g, "");
    await grants.require("net", /:\d+$/.test(address) ? address : `${address}:443`);
  }
}

async function checkTlsOptions(grants: Grants, byProvider: unknown): Promise<void> {
  for (const [name, value] of entriesOf(byProvider).flatMap(([, options]) => entriesOf(options))) {
    if (isTlsFileOption(name) && typeof value === "string") await grants.require("read", value);
    else if (!isInertTlsOption(name)) await grants.require("ffi", `the KMS TLS option ${name}`);
  }
}

async function checkProxy(grants: Grants, options: unknown): Promise<void> {
  const { proxyHost, proxyPort } = Object.fromEntries(entriesOf(options));
  if (proxyHost !== undefined) await grants.require("net", proxyAddress(proxyHost, proxyPort));
}

async function checkExtraOptions(grants: Grants, options: unknown): Promise<void> {
  for (const [name, value] of entriesOf(options)) {
    if (name === "mongocryptdURI") await grants.requireConnection({ uri: String(value), options: {} });
    else if (!INERT_EXTRA_OPTIONS.includes(name)) {
      await grants.require("ffi", `the encryption option extraOptions.${name}`);
    }
  }
}
