// The fields of a certificate that the checks of a server's chain need.
import { Buffer } from "node:buffer";
import type { DetailedPeerCertificate, PeerCertificate } from "node:tls";
import { fieldsOf, pemBlocks, signedFields, Tag, timeOf } from "./der.ts";

/** Gives the error that ends the connection, if there is one. */
export type CertificateCheck = (leaf: PeerCertificate) => Error | undefined;

/** A certificate or a revocation list. Names and serial numbers are their encodings, in hex. */
export interface Signed {
  der: Buffer;
  issuer: string;
  algorithm: Buffer;
}

export interface Certificate extends Signed {
  isVersion3: boolean;
  serial: string;
  subject: string;
  validFrom: number;
  validTo: number;
}

const VERSION_3 = Buffer.of(Tag.Integer, 1, 2);

export function tlsError(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

/** Parses a certificate into a list of one. The list is empty if the bytes are malformed, so they are never trusted. */
function readable(der: Buffer): Certificate[] {
  try {
    const fields = signedFields(der);
    const version = fields[0].tag === Tag.Version ? fields.shift() : undefined;
    const [serial, algorithm, issuer, validity, subject] = fields;
    const [validFrom, validTo] = fieldsOf(validity.body).map(timeOf);
    return [{
      der,
      isVersion3: version?.body.equals(VERSION_3) ?? false,
      serial: serial.body.toString("hex"),
      issuer: issuer.body.toString("hex"),
      subject: subject.body.toString("hex"),
      validFrom,
      validTo,
      algorithm: algorithm.whole,
    }];
  } catch {
    return [];
  }
}

/** The server's own certificate, and then those that came with it. Empty if its own cannot be read. */
export function chainOf(leaf: PeerCertificate): Certificate[] {
  const links = new Set<PeerCertificate>();
  for (let next = leaf; next?.raw && !links.has(next); next = (next as DetailedPeerCertificate).issuerCertificate) {
    links.add(next);
  }
  const [own = [], ...others] = [...links].map(({ raw }) => readable(Buffer.from(raw)));
  return own.length === 0 ? [] : [...own, ...others.flat()];
}

/** The certificates in a PEM file's text. */
export function certificatesOf(text: string): Certificate[] {
  return pemBlocks(text, "(?:TRUSTED |X509 )?CERTIFICATE").flatMap(readable);
}
