// Certificate revocation lists (RFC 5280), which Deno's TLS does not check. The user chose the file, so it is trusted
// as it stands, and only a few fields of it are read.
import { Buffer } from "node:buffer";
import type { DetailedPeerCertificate, PeerCertificate } from "node:tls";
import { MongoshInvalidInputError } from "../../base/errors.ts";

const [INTEGER, UTC_TIME, GENERALIZED_TIME, SEQUENCE, VERSION] = [0x02, 0x17, 0x18, 0x30, 0xa0];

interface Field {
  tag: number;
  body: Buffer;
}

interface RevocationList {
  issuer: string;
  expires: number;
  serials: Set<string>;
}

/** Gives a check of a server's chain against the PEM lists in `text`. */
export function revocationCheck(text: string): (certificate: PeerCertificate) => Error | undefined {
  const lists = readLists(text);
  return (leaf) => {
    for (const [depth, certificate] of chainOf(leaf).entries()) {
      const [serial, , issuer] = signedFields(certificate.raw).filter(({ tag }) => tag !== VERSION);
      const own = lists.filter((list) => list.issuer === issuer.body.toString("hex"));
      if (own.some(({ serials }) => serials.has(serial.body.toString("hex")))) {
        return tlsError("CERT_REVOKED", "certificate revoked");
      }
      if (depth === 0 && own.length === 0) return tlsError("UNABLE_TO_GET_CRL", "no CRL from the certificate's issuer");
      if (own.length > 0 && own.every(({ expires }) => expires < Date.now())) {
        return tlsError("CRL_HAS_EXPIRED", "CRL has expired");
      }
    }
  };
}

function chainOf(leaf: PeerCertificate): PeerCertificate[] {
  const chain: PeerCertificate[] = [];
  for (
    let next = leaf;
    next?.raw && !chain.includes(next);
    next = (next as DetailedPeerCertificate).issuerCertificate
  ) {
    chain.push(next);
  }
  return chain;
}

function readLists(text: string): RevocationList[] {
  try {
    const blocks = [...text.matchAll(/-----BEGIN X509 CRL-----([^-]*)-----END/g)];
    if (blocks.length > 0) return blocks.map(([, base64]) => readList(Buffer.from(base64, "base64")));
  } catch { /* A damaged list gets the same error as none. */ }
  throw new MongoshInvalidInputError("Cannot set up TLS: tlsCRLFile holds no readable PEM revocation list");
}

function readList(der: Buffer): RevocationList {
  const [, issuer, _thisUpdate, ...rest] = signedFields(der).filter(({ tag }) => tag !== INTEGER);
  const nextUpdate = rest.find(({ tag }) => tag === UTC_TIME || tag === GENERALIZED_TIME);
  const entries = rest.filter(({ tag }) => tag === SEQUENCE).flatMap(({ body }) => fieldsOf(body));
  return {
    issuer: issuer.body.toString("hex"),
    expires: nextUpdate ? timeOf(nextUpdate) : Infinity,
    serials: new Set(entries.map(({ body }) => fieldsOf(body)[0].body.toString("hex"))),
  };
}

function timeOf({ tag, body }: Field): number {
  const text = body.toString("latin1");
  const century = tag === GENERALIZED_TIME ? "" : text < "50" ? "20" : "19";
  return Date.parse((century + text).replace(/^(....)(..)(..)(..)(..)(..)Z$/, "$1-$2-$3T$4:$5:$6Z"));
}

/** The fields of the signed part, which comes first in both a certificate and a list. */
function signedFields(der: Uint8Array): Field[] {
  return fieldsOf(fieldsOf(fieldsOf(Buffer.from(der))[0].body)[0].body);
}

function fieldsOf(der: Buffer): Field[] {
  const fields: Field[] = [];
  for (let at = 0; at < der.length;) {
    const lengthBytes = der.readUInt8(at + 1) > 0x7f ? der[at + 1] & 0x7f : 0;
    const start = at + 2 + lengthBytes;
    const end = start + (lengthBytes > 0 ? der.readUIntBE(at + 2, lengthBytes) : der[at + 1]);
    if (end > der.length) throw new RangeError("Truncated DER");
    fields.push({ tag: der[at], body: der.subarray(start, end) });
    at = end;
  }
  return fields;
}

function tlsError(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}
