// The key of a client certificate, in the one form that Deno's TLS always takes: unencrypted PEM.
import { Buffer } from "node:buffer";
import { createDecipheriv, createPrivateKey, type KeyObject, pbkdf2Sync, X509Certificate } from "node:crypto";
import { MongoshInvalidInputError } from "../../../base/errors.ts";
import { type Field, fieldsOf, pemBlocks, Tag } from "./der.ts";

const PRIVATE_KEY = /-----BEGIN ([A-Z ]*PRIVATE KEY)-----[^]*?-----END \1-----/;

// The object identifiers of RFC 8018, as they are encoded.
const [PBES2, PBKDF2] = ["2a864886f70d01050d", "2a864886f70d01050c"];
const HASHES: Record<string, string | undefined> = {
  "2a864886f70d0207": "sha1",
  "2a864886f70d0209": "sha256",
  "2a864886f70d020a": "sha384",
  "2a864886f70d020b": "sha512",
};
const CIPHERS: Record<string, [name: string, keyBytes: number] | undefined> = {
  "2a864886f70d0307": ["des-ede3-cbc", 24],
  "608648016503040102": ["aes-128-cbc", 16],
  "60864801650304012a": ["aes-256-cbc", 32],
};

function cannotSetUp(fault: string, cause?: unknown): Error {
  return new MongoshInvalidInputError(`Cannot set up TLS: ${fault}`, undefined, { cause });
}

/** Finds the key in a PEM file's text, and decrypts it if need be. */
export function plainKey(text: string, passphrase: string | undefined): string {
  const key = PRIVATE_KEY.exec(text)?.[0];
  if (key === undefined) throw cannotSetUp("tlsCertificateKeyFile must hold the private key too, as PEM");
  if (!key.includes("ENCRYPTED")) return `${key}\n`;
  if (!passphrase) throw cannotSetUp("the key is encrypted. Give --tlsCertificateKeyFilePassword");
  try {
    const decrypted = decryptedWithPbkdf2(key, passphrase) ?? createPrivateKey({ key: `${key}\n`, passphrase });
    return decrypted.export({ type: "pkcs8", format: "pem" }).toString();
  } catch (cause) {
    const { message } = cause as Error;
    const advice = /unsupported/.test(message)
      ? "Its cipher is too old: encrypt it again, with openssl pkey -aes256"
      : "Check --tlsCertificateKeyFilePassword";
    throw cannotSetUp(`cannot decrypt the key (${message}). ${advice}`, cause);
  }
}

/** Throws if the key is not the certificate's. The handshake would fail with a misleading "unsupported protocol". */
export function requireOwnKey(certificates: string, key: string): void {
  try {
    if (new X509Certificate(certificates).checkPrivateKey(createPrivateKey(key))) return;
  } catch {
    // The handshake may know a kind of key that node:crypto does not.
    return;
  }
  throw cannotSetUp("the key in tlsCertificateKeyFile is not that of its first certificate");
}

/** The name of an algorithm, and its parameters. */
function algorithmIn({ body }: Field): [id: string, parameters: Field] {
  const [id, parameters] = fieldsOf(body);
  return [id.body.toString("hex"), parameters];
}

/**
 * Decrypts a PKCS #8 key by hand, since Deno supports neither Triple DES, which OpenSSL 3.0's `req` uses, nor PBKDF2
 * with SHA-1. Undefined for any other scheme than PBES2 with PBKDF2.
 */
function decryptedWithPbkdf2(pem: string, passphrase: string): KeyObject | undefined {
  const [der] = pemBlocks(pem, "ENCRYPTED PRIVATE KEY");
  if (der === undefined) return undefined;
  const [scheme, sealed] = fieldsOf(fieldsOf(der)[0].body);
  const [schemeId, parts] = algorithmIn(scheme);
  if (schemeId !== PBES2) return undefined;
  const [[derivationId, derivation], [cipherId, vector]] = fieldsOf(parts.body).map(algorithmIn);
  if (derivationId !== PBKDF2) return undefined;
  const [salt, rounds, ...optional] = fieldsOf(derivation.body);
  const named = optional.find(({ tag }) => tag === Tag.Sequence);
  const [hash, cipher] = [named ? HASHES[algorithmIn(named)[0]] : "sha1", CIPHERS[cipherId]];
  if (hash === undefined || cipher === undefined) return undefined;
  const secret = pbkdf2Sync(passphrase, salt.body, rounds.body.readUIntBE(0, rounds.body.length), cipher[1], hash);
  const decipher = createDecipheriv(cipher[0], secret, vector.body);
  try {
    const key = Buffer.concat([decipher.update(sealed.body), decipher.final()]);
    return createPrivateKey({ key, format: "der", type: "pkcs8" });
  } catch (cause) {
    throw new Error("bad decrypt", { cause });
  }
}
