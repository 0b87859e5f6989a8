// Certificate revocation lists (RFC 5280), which Deno's TLS does not check. The user chose the file, so it is trusted
// as it stands, and only a few fields of it are read.
import type { Buffer } from "node:buffer";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { type CertificateCheck, chainOf, tlsError } from "./certificates.ts";
import { fieldsOf, pemBlocks, signedFields, Tag, timeOf } from "./der.ts";

interface RevocationList {
  issuer: string;
  expires: number;
  serials: Set<string>;
}

/** Gives a check of a server's chain against the PEM lists in `text`. */
export function revocationCheck(text: string): CertificateCheck {
  const lists = readLists(text);
  return (leaf) => {
    for (const [depth, { serial, issuer }] of chainOf(leaf).entries()) {
      const own = lists.filter((list) => list.issuer === issuer);
      if (own.some(({ serials }) => serials.has(serial))) return tlsError("CERT_REVOKED", "certificate revoked");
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
  const [, issuer, _thisUpdate, ...rest] = signedFields(der).filter(({ tag }) => tag !== Tag.Integer);
  const nextUpdate = rest.find(({ tag }) => tag === Tag.UtcTime || tag === Tag.GeneralizedTime);
  const entries = rest.filter(({ tag }) => tag === Tag.Sequence).flatMap(({ body }) => fieldsOf(body));
  return {
    issuer: issuer.body.toString("hex"),
    expires: nextUpdate ? timeOf(nextUpdate) : Infinity,
    serials: new Set(entries.map(({ body }) => fieldsOf(body)[0].body.toString("hex"))),
  };
}
