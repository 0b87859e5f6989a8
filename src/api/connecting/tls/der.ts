// Reads the binary form of certificates, revocation lists and keys, as far as node:crypto does not.
// @peculiar/x509 does not serve: it verifies only by promise, which a TLS handshake's check cannot wait for, and it
// needs a global polyfill of Reflect and 90 ms to load.
import { Buffer } from "node:buffer";

export const Tag = {
  Integer: 0x02,
  BitString: 0x03,
  UtcTime: 0x17,
  GeneralizedTime: 0x18,
  Sequence: 0x30,
  Version: 0xa0,
} as const;

export interface Field {
  tag: number;
  body: Buffer;
  /** With its tag and length. */
  whole: Buffer;
}

/** The contents of each PEM block with this label. */
export function pemBlocks(text: string, label: string): Buffer[] {
  const blocks = text.matchAll(new RegExp(`-----BEGIN ${label}-----([^-]*)-----END`, "g"));
  return [...blocks].map(([, base64]) => Buffer.from(base64, "base64"));
}

/** The fields that follow one another in these bytes. Throws unless each length is right, and in its shortest form. */
export function fieldsOf(der: Buffer): Field[] {
  const fields: Field[] = [];
  for (let at = 0; at < der.length;) {
    const isLong = der.readUInt8(at + 1) > 0x7f;
    const start = at + 2 + (isLong ? der[at + 1] & 0x7f : 0);
    const length = isLong ? der.readUIntBE(at + 2, start - at - 2) : der[at + 1];
    const end = start + length;
    if (end > der.length || (isLong && (length <= 0x7f || der[at + 2] === 0))) throw new RangeError("Malformed DER");
    fields.push({ tag: der[at], body: der.subarray(start, end), whole: der.subarray(at, end) });
    at = end;
  }
  return fields;
}

/** The fields of the signed part, which comes first in both a certificate and a revocation list. */
export function signedFields(der: Uint8Array): Field[] {
  return fieldsOf(fieldsOf(fieldsOf(Buffer.from(der))[0].body)[0].body);
}

/** In milliseconds from 1970. */
export function timeOf({ tag, body }: Field): number {
  const text = body.toString("latin1");
  const century = tag === Tag.GeneralizedTime ? "" : text < "50" ? "20" : "19";
  return Date.parse((century + text).replace(/^(....)(..)(..)(..)(..)(..)Z$/, "$1-$2-$3T$4:$5:$6Z"));
}
