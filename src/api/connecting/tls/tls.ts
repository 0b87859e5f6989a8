import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import tls from "node:tls";
import type { MongoClientOptions } from "mongodb";
import { MongoshInvalidInputError } from "../../../base/errors.ts";
import { plainKey, requireOwnKey } from "./client-key.ts";
import { revocationCheck } from "./revocation.ts";
import { signatureCheck } from "./signatures.ts";
import { ONLY_TLS_1_3, type Target } from "../target.ts";
import { optionOf, parseUri } from "../uri.ts";

const CERTIFICATES = /-----BEGIN (?:TRUSTED )?CERTIFICATE-----[^]*?-----END (?:TRUSTED )?CERTIFICATE-----/g;

/**
 * Reads the TLS files, and hands the driver their contents. Left alone, Deno would silently send no certificate for
 * a key that it cannot decrypt, ignore a revocation list, and trust some certificates by their issuer's name alone.
 */
export async function withTlsMaterial(target: Target, warn: (message: string) => void): Promise<Target> {
  const url = parseUri(target.uri);
  const option = (name: string) => optionOf(url, target.options, name);
  const isOn = (name: string): boolean => String(option(name)) === "true" || String(option("tlsInsecure")) === "true";
  const contents = async (fileOption: string): Promise<string | undefined> =>
    option(fileOption) === undefined ? undefined : await readFile(String(option(fileOption)), "latin1");
  const options: MongoClientOptions = { ...target.options };

  const authorities = await contents("tlsCAFile");
  const named = option("ca") as MongoClientOptions["ca"] ??
    (authorities === undefined ? undefined : certificatesIn(authorities, "tlsCAFile"));
  // As in mongosh, an authority that the system trusts is trusted.
  options.ca = named ?? defaultAuthorities();

  const passphrase = (option("tlsCertificateKeyFilePassword") ?? option("passphrase")) as string | undefined;
  const identity = await contents("tlsCertificateKeyFile");
  if (identity !== undefined) {
    options.cert ??= certificatesIn(identity, "tlsCertificateKeyFile");
    options.key ??= identity;
  }
  if (typeof options.key === "string" || options.key instanceof Uint8Array) {
    options.key = plainKey(textOf(options.key), passphrase);
    if (options.cert) requireOwnKey(textOf(options.cert), options.key);
  }

  const revoked = option("crl") === undefined ? await contents("tlsCRLFile") : textOf(option("crl"));
  const checkRevocation = revoked === undefined ? undefined : revocationCheck(revoked, textOf(options.ca));
  // A caller's own context has authorities that cannot be read from here.
  const checkSignatures = isOn("tlsAllowInvalidCertificates") || options.secureContext
    ? undefined
    : signatureCheck(textOf(options.ca), named !== undefined, warn);
  const checkName = options.checkServerIdentity ??
    (isOn("tlsAllowInvalidHostnames") ? undefined : tls.checkServerIdentity);
  options.checkServerIdentity = (host, leaf) =>
    checkSignatures?.(leaf) ?? checkRevocation?.(leaf) ?? checkName?.(host, leaf);

  if (options.secureProtocol === ONLY_TLS_1_3) {
    delete options.secureProtocol;
    const { ca, cert, key } = options;
    options.secureContext = tls.createSecureContext({ ca, cert, key, minVersion: "TLSv1.3" });
  }
  return { uri: target.uri, options };
}

/** The options of node:tls take PEM as text, as bytes, or as a list of either. */
function textOf(pem: unknown): string {
  return [pem].flat().map((part) => Buffer.from(part as string).toString("latin1")).join("\n");
}

function defaultAuthorities(): string[] {
  return [...new Set([...tls.getCACertificates("default"), ...tls.getCACertificates("system")])];
}

function certificatesIn(text: string, option: string): string {
  const certificates = text.match(CERTIFICATES);
  if (certificates === null) {
    throw new MongoshInvalidInputError(`Cannot set up TLS: ${option} holds no PEM certificate`);
  }
  return certificates.join("\n") + "\n";
}
