// A private certificate authority, made with openssl when the tests run, so that nothing in the tree expires.
import { Buffer } from "node:buffer";
import { scratchFolder } from "../../support/scratch.ts";

export const KEY_PASSWORD = "kéy p@ss";
export const CLIENT_NAME = "CN=ann,OU=clients,O=dmsh";

export const KEY_KINDS = {
  pkcs8: "pkcs8 -topk8 -v2 aes-256-cbc",
  des3: "pkcs8 -topk8 -v2 des3",
  sha1: "pkcs8 -topk8 -v2 aes-128-cbc -v2prf hmacWithSHA1",
  scrypt: "pkcs8 -topk8 -scrypt",
  traditional: "pkey -traditional -aes256",
};

const CONFIG = `
[req]
distinguished_name = name
[name]
[authority]
basicConstraints = critical,CA:true
keyUsage = critical,keyCertSign,cRLSign
[server]
subjectAltName = DNS:localhost
extendedKeyUsage = serverAuth,clientAuth
[client]
extendedKeyUsage = clientAuth
[ca]
default_ca = list
[list]
database = revoked.txt
crlnumber = crl-number.txt
default_md = sha256
default_crl_days = 2
`;

/**
 * A folder with ca.pem, other-ca.pem, server.pem (for `localhost` only), client.pem with its key in the clear,
 * client-KIND.pem with it encrypted in each of the ways of `KEY_KINDS`, and the lists empty.crl, revoked.crl,
 * sha1.crl, expired.crl, forged.crl and other.crl. Its `openssl` makes more.
 */
export async function makeCertificates() {
  const folder = await scratchFolder({ "openssl.cnf": CONFIG, "revoked.txt": "", "crl-number.txt": "01\n" });
  async function openssl(line: string, ...more: string[]) {
    const args = [...line.split(" "), ...more];
    const { success, stdout, stderr } = await new Deno.Command("openssl", { args, cwd: folder.path }).output();
    if (!success) throw new Error(`openssl ${line}: ${new TextDecoder().decode(stderr)}`);
    return new TextDecoder().decode(stdout);
  }
  const read = (name: string) => Deno.readTextFile(folder.join(name));
  const write = (name: string, text: string) => Deno.writeTextFile(folder.join(name), text);
  const request = "req -config openssl.cnf -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1";

  for (const name of ["ca", "other-ca"]) {
    await openssl(
      `${request} -x509 -extensions authority -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.pem`,
    );
  }
  await openssl(`${request} -subj /O=dmsh/OU=servers/CN=localhost -keyout server.key -out server.csr`);
  await openssl(
    "req -config openssl.cnf -nodes -newkey rsa:2048 -subj /O=dmsh/OU=clients/CN=ann -keyout client.key -out client.csr",
  );
  for (const [index, name] of ["server", "client"].entries()) {
    const extensions = `-extfile openssl.cnf -extensions ${name} -set_serial ${index + 2}`;
    await openssl(`x509 -req -in ${name}.csr -CA ca.pem -CAkey ca.key -days 2 ${extensions} -out ${name}.crt`);
    await write(`${name}.pem`, await read(`${name}.crt`) + await read(`${name}.key`));
  }
  for (const [kind, command] of Object.entries(KEY_KINDS)) {
    const key = await openssl(`${command} -in client.key -passout`, `pass:${KEY_PASSWORD}`);
    await write(`client-${kind}.pem`, key + await read("client.crt"));
  }
  const authority = "ca -config openssl.cnf -cert ca.pem -keyfile ca.key";
  await openssl(`${authority} -gencrl -out empty.crl`);
  await openssl(`${authority} -gencrl -md sha1 -out sha1.crl`);
  // The last bytes are those of the signature.
  const forged = Buffer.from((await Deno.readTextFile(folder.join("empty.crl"))).split("-----")[2], "base64");
  forged[forged.length - 1] ^= 1;
  const pem = `-----BEGIN X509 CRL-----\n${forged.toString("base64")}\n-----END X509 CRL-----\n`;
  await Deno.writeTextFile(folder.join("forged.crl"), pem);
  await openssl(`${authority} -gencrl -crl_lastupdate 200101000000Z -crl_nextupdate 200102000000Z -out expired.crl`);
  await openssl("ca -config openssl.cnf -cert other-ca.pem -keyfile other-ca.key -gencrl -out other.crl");
  await openssl(`${authority} -revoke server.crt`);
  await openssl(`${authority} -gencrl -out revoked.crl`);
  return Object.assign(folder, { openssl, read, write });
}
