// Certificate revocation lists (RFC 5280), which Deno's TLS does not check.
import type { Buffer } from "node:buffer";
import { MongoshInvalidInputError } from "../../../base/errors.ts";
import { type CertificateCheck, certificatesOf, chainOf, type Signed, tlsError } from "./certificates.ts";
import { fieldsOf, pemBlocks, signedFields, Tag, timeOf } from "./der.ts";
import { signatureStatus } from "./signatures.ts";

interface RevocationList extends Signed {
  expires: number;
  serials: Set<string>;
}

/** Gives a check of a server's chain against the PEM lists in `text`. `authorities` are the PEM certificates to trust. */
export function revocationCheck(text: string, authorities: string): CertificateCheck {
  const [lists, roots] = [readLists(text), certificatesOf(authorities)];
  return (leaf) => {
    const chain = chainOf(leaf);
    for (const [depth, certificate] of chain.entries()) {
      const own = lists.filter((list) => list.issuer === certificate.issuer);
      if (own.some(({ serials }) => serials.has(certificate.serial))) {
        return tlsError("CERT_REVOKED", "certificate revoked");
      }
      // The signer may be missing if the user has allowed invalid certificates.
      const signer = [...roots, ...chain].find((each) => signatureStatus(certificate, each) === "signed");
      const isUnsigned = (list: Signed): boolean =>
        signatureStatus(list, signer!, { takesOldHashes: true }) === "unsigned";
      if (signer !== undefined && own.length > 0 && own.every(isUnsigned)) {
        return tlsError("CRL_SIGNATURE_FAILURE", "CRL signature failure");
      }
      if (depth === 0 && own.length === 0) return tlsError("UNABLE_TO_GET_CRL", "no CRL from the certificate's issuer");
      if (own.length > 0 && own.every(({ expires }) => expires < Date.now())) {
        return tlsError("CRL_HAS_EXPIRED", "CRL has expired");
      }
    }
  };
}

function readLists(text: string): RevocationList[] {
  try {
    const lists = pemBlocks(text, "X509 CRL").map(readList);
    if (lists.length > 0) return lists;
  } catch { /* A damaged list gets the same error as none. */ }
  throw new MongoshInvalidInputError("Cannot set up TLS: tlsCRLFile holds no readable PEM revocation list");
}

function readList(der: Buffer): RevocationList {
  const [algorithm, issuer, _thisUpdate, ...rest] = signedFields(der).filter(({ tag }) => tag !== Tag.Integer);
  const nextUpdate = rest.find(({ tag }) => tag === Tag.UtcTime || tag === Tag.GeneralizedTime);
  const entries = rest.filter(({ tag }) => tag === Tag.Sequence).flatMap(({ body }) => fieldsOf(body));
  return {
    der,
    algorithm: algorithm.whole,
    issuer: issuer.body.toString("hex"),
    expires: nextUpdate ? timeOf(nextUpdate) : Infinity,
    serials: new Set(entries.map(({ body }) => fieldsOf(body)[0].body.toString("hex"))),
  };
}
