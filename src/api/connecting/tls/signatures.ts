// The check that an authority has signed a server's certificate.
//
// Where Deno's TLS cannot parse a certificate, as it cannot one of X.509 version 1, it compares only the issuer's name
// with those of the authorities. Anyone can write such a name. It does not tell when it did that, so every chain is
// checked here once more.
import { Buffer } from "node:buffer";
import { constants, type KeyObject, verify, X509Certificate } from "node:crypto";
import {
  type Certificate,
  type CertificateCheck,
  certificatesOf,
  chainOf,
  type Signed,
  tlsError,
} from "./certificates.ts";
import { fieldsOf, Tag } from "./der.ts";

const HASH_BYTES = { sha256: 32, sha384: 48, sha512: 64 };
/** Old authorities still sign their revocation lists with these, and OpenSSL accepts that. */
const OLD_HASH_BYTES = { sha1: 20, sha224: 28 };
const ECDSA_WITH_SHA256 = Buffer.from("300a06082a8648ce3d040302", "hex");

/** "unknown" where node:crypto cannot tell: for RSA keys of over 4,096 bits, and for P-521 keys with SHA-256. */
type SignatureStatus = "signed" | "unsigned" | "unknown";

function verifies(data: Buffer, key: KeyObject, signature: Buffer, hashes: Record<string, number>): boolean {
  if (key.asymmetricKeyType === "ed25519") return verify(null, data, key, signature);
  return Object.entries(hashes).some(([hash, saltLength]) =>
    verify(hash, data, key, signature) ||
    (key.asymmetricKeyType === "rsa" &&
      verify(hash, data, { key, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength }, signature))
  );
}

/** A revocation list is signed in the same way as a certificate. */
export function signatureStatus(
  { der, issuer, algorithm }: Signed,
  signer: Certificate,
  { takesOldHashes = false } = {},
): SignatureStatus {
  if (issuer !== signer.subject) return "unsigned";
  try {
    // The bytes outside the signed part must be in exact DER. If they were not, Deno could fail to parse the
    // certificate, and skip its own checks.
    const [outer, ...trailing] = fieldsOf(der);
    const [signed, named, signature, ...extra] = fieldsOf(outer.body);
    const isExact = trailing.length + extra.length === 0 && outer.tag === Tag.Sequence &&
      named.whole.equals(algorithm) && signature.tag === Tag.BitString && signature.body[0] === 0;
    if (!isExact) return "unsigned";
    const { publicKey } = new X509Certificate(signer.der);
    if (publicKey.asymmetricKeyDetails?.namedCurve === "secp521r1" && algorithm.equals(ECDSA_WITH_SHA256)) {
      return "unknown";
    }
    const hashes = takesOldHashes ? { ...HASH_BYTES, ...OLD_HASH_BYTES } : HASH_BYTES;
    return verifies(signed.whole, publicKey, signature.body.subarray(1), hashes) ? "signed" : "unsigned";
  } catch (error) {
    return /modulus too large/.test((error as Error).message) ? "unknown" : "unsigned";
  }
}

function isCurrent({ validFrom, validTo }: Certificate): boolean {
  return validFrom <= Date.now() && Date.now() <= validTo;
}

function leadsToRoot(chain: Certificate[], roots: Certificate[], accepted: SignatureStatus[]): boolean {
  const untried = new Set(chain.slice(1).filter(isCurrent));
  function isTrusted(certificate: Certificate): boolean {
    const hasSigned = (signer: Certificate): boolean => accepted.includes(signatureStatus(certificate, signer));
    if (roots.some((root) => root.der.equals(certificate.der) || hasSigned(root))) return true;
    return [...untried].some((signer) =>
      hasSigned(signer) && new X509Certificate(signer.der).ca && untried.delete(signer) && isTrusted(signer)
    );
  }
  return chain.length > 0 && isTrusted(chain[0]);
}

/** Gives a check of a server's chain against these PEM certificates, which the user has named or are the defaults. */
export function signatureCheck(authorities: string, areNamed: boolean, warn: (text: string) => void): CertificateCheck {
  const roots = certificatesOf(authorities);
  return (leaf) => {
    const chain = chainOf(leaf);
    // Only private authorities sign in the ways that cannot be checked here. Deno's own check has to do for those.
    const leavesToDeno = areNamed && chain.every(({ isVersion3 }) => isVersion3);
    if (!leadsToRoot(chain, roots, leavesToDeno ? ["signed", "unknown"] : ["signed"])) {
      return tlsError("CERT_SIGNATURE_FAILURE", "certificate signature failure");
    }
    const [own] = chain;
    if (own.validFrom > Date.now()) return tlsError("CERT_NOT_YET_VALID", "certificate is not yet valid");
    if (!isCurrent(own)) return tlsError("CERT_HAS_EXPIRED", "certificate has expired");
    if (own.isVersion3) return;
    warn(
      "the server's certificate is older than X.509 version 3, so Deno cannot check that the server holds " +
        "its key, and another server could pose as this one. Issue it again, with a subjectAltName.",
    );
  };
}
