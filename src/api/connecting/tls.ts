import { createPrivateKey } from "node:crypto";
import { readFile } from "node:fs/promises";
import tls from "node:tls";
import type { MongoClientOptions } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { revocationCheck } from "./revocation.ts";
import { ONLY_TLS_1_3, type Target } from "./target.ts";
import { optionOf, parseUri } from "./uri.ts";

const PRIVATE_KEY = /-----BEGIN ([A-Z ]*PRIVATE KEY)-----[^]*?-----END \1-----/;
const CERTIFICATES = /-----BEGIN (?:TRUSTED )?CERTIFICATE-----[^]*?-----END (?:TRUSTED )?CERTIFICATE-----/g;

/**
 * Reads the TLS files, and hands the driver their contents. Left alone, Deno would silently send no certificate for
 * an encrypted PKCS#8 key, and silently ignore a revocation list.
 */
export async function withTlsMaterial(target: Target): Promise<Target> {
  const url = parseUri(target.uri);
  const option = (name: string) => optionOf(url, target.options, name);
  const isOn = (name: string): boolean => String(option(name)) === "true" || String(option("tlsInsecure")) === "true";
  const contents = async (fileOption: string): Promise<string | undefined> =>
    option(fileOption) === undefined ? undefined : await readFile(String(option(fileOption)), "latin1");
  const options: MongoClientOptions = { ...target.options };

  const authorities = await contents("tlsCAFile");
  if (authorities !== undefined) options.ca ??= certificatesIn(authorities, "tlsCAFile");
  // As in mongosh, an authority that the system trusts is trusted.
  else if (option("ca") === undefined) options.ca = defaultAuthorities();

  const passphrase = (option("tlsCertificateKeyFilePassword") ?? option("passphrase")) as string | undefined;
  const identity = await contents("tlsCertificateKeyFile");
  if (identity !== undefined) {
    options.cert ??= certificatesIn(identity, "tlsCertificateKeyFile");
    options.key ??= identity;
  }
  if (typeof options.key === "string") options.key = plainKey(options.key, passphrase);

  const revoked = option("crl")?.toString() ?? await contents("tlsCRLFile");
  if (revoked !== undefined) {
    const checkRevocation = revocationCheck(revoked);
    const checkName = isOn("tlsAllowInvalidHostnames") ? undefined : tls.checkServerIdentity;
    options.checkServerIdentity = (host, certificate) => checkRevocation(certificate) ?? checkName?.(host, certificate);
  }

  if (options.secureProtocol === ONLY_TLS_1_3) {
    delete options.secureProtocol;
    const { ca, cert, key } = options;
    options.secureContext = tls.createSecureContext({ ca, cert, key, minVersion: "TLSv1.3" });
  }
  return { uri: target.uri, options };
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

function plainKey(text: string, passphrase: string | undefined): string {
  const key = PRIVATE_KEY.exec(text)?.[0];
  if (key === undefined) {
    throw new MongoshInvalidInputError(
      "Cannot set up TLS: tlsCertificateKeyFile must hold the private key too, as PEM",
    );
  }
  if (!key.includes("ENCRYPTED")) return `${key}\n`;
  if (!passphrase) {
    throw new MongoshInvalidInputError("Cannot set up TLS: the key is encrypted. Give --tlsCertificateKeyFilePassword");
  }
  try {
    return createPrivateKey({ key: `${key}\n`, passphrase }).export({ type: "pkcs8", format: "pem" }).toString();
  } catch (cause) {
    const message = `Cannot set up TLS: cannot decrypt the key (${(cause as Error).message})`;
    throw new MongoshInvalidInputError(`${message}. Check --tlsCertificateKeyFilePassword`, undefined, { cause });
  }
}
