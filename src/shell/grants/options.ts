const TLS_FILES = ["tlscafile", "tlscrlfile", "tlscertificatekeyfile"];
const INERT_TLS =
  `tls ssl tlsInsecure tlsAllowInvalidCertificates tlsAllowInvalidHostnames rejectUnauthorized servername
  tlsCertificateKeyFilePassword passphrase ca cert key crl pfx ciphers ecdhCurve secureProtocol allowPartialTrustChain`
    .toLowerCase().split(/\s+/);

/** Whether the option names a file that the driver reads. */
export function isTlsFileOption(name: string): boolean {
  return TLS_FILES.includes(name.toLowerCase());
}

/** Whether the option is a TLS setting that touches nothing outside the connection. */
export function isInertTlsOption(name: string): boolean {
  return INERT_TLS.includes(name.toLowerCase());
}

/** The options that are set in an object from a script, inherited ones too, since the driver would see those. */
export function entriesOf(options: unknown): [string, unknown][] {
  const entries: [string, unknown][] = [];
  if (typeof options !== "object") return entries;
  for (const name in options) {
    const value = (options as Record<string, unknown>)[name];
    if (value !== undefined && value !== null) entries.push([name, value]);
  }
  return entries;
}
