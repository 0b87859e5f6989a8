// The driver looks for its optional packages beside itself, where Deno's cache has none. So they are loaded here,
// when a connection asks for one, and put in the place of the driver's own loaders.
import { Buffer } from "node:buffer";
import { createRequire } from "node:module";
import { join } from "node:path";
import { MongoMissingDependencyError } from "mongodb";
import { packagesFolder } from "../../base/folders.ts";
import { supply } from "../../driver/optional-packages.ts";

/** For `proxyHost`. */
export async function supplySocks(): Promise<void> {
  supply("getSocks", await import("socks"));
}

/** For `compressors=snappy`, in JavaScript where the driver's choice is a native library. */
export async function supplySnappy(): Promise<void> {
  const { default: snappy } = await import("snappyjs");
  supply("getSnappy", {
    compress: (data: Uint8Array) => Promise.resolve(snappy.compress(Buffer.from(data))),
    uncompress: (data: Uint8Array) => Promise.resolve(snappy.uncompress(Buffer.from(data))),
  });
}

/** For the GSSAPI mechanism. */
export function supplyKerberos(): void {
  supply("getKerberos", installedPackage("kerberos", "7", "Kerberos"));
}

/** For field-level encryption. */
export function supplyEncryptionAddon(): void {
  supply("getMongoDBClientEncryption", installedPackage("mongodb-client-encryption", "7", "Field-level encryption"));
}

/** For the MONGODB-AWS mechanism. The driver insists on AWS's package even when it is given keys. */
export function supplyAwsSdk(): void {
  type Sdk = { fromNodeProviderChain(options?: object): () => Promise<unknown> };
  const sdk = (): Sdk => installedPackage("@aws-sdk/credential-providers", "3", "Finding AWS keys") as Sdk;
  supply("getAwsCredentialProvider", {
    fromNodeProviderChain: (options?: object) => sdk().fromNodeProviderChain(options),
  });
}

/** Loads a package that is too large, or too tied to the system, to come with the shell. */
function installedPackage(name: string, version: string, purpose: string): unknown {
  const folder = packagesFolder();
  const path = join(folder, "node_modules", name);
  try {
    return createRequire(join(folder, "package.json"))(path);
  } catch (cause) {
    const [reason] = (cause as Error).message.split("\n");
    const state = reason.includes(`'${path}'`) ? "is not installed" : `does not load (${reason})`;
    throw new MongoMissingDependencyError(
      `${purpose} needs the package ${name}, which ${state}. Run: npm install --prefix "${folder}" ${name}@${version}`,
      { cause: cause as Error, dependencyName: name },
    );
  }
}
