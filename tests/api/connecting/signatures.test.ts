// Deno trusts a certificate of X.509 version 1 by its issuer's name alone, so the shell checks every chain itself.
import { X509Certificate } from "node:crypto";
import { openClient } from "../../../src/api/connecting/open.ts";
import { signatureCheck } from "../../../src/api/connecting/tls/signatures.ts";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { makeCertificates } from "./certificates.ts";
import { targetOf } from "./command-line.ts";

const UNSIGNED = "certificate signature failure";
const curve = (name: string) => `ec -pkeyopt ec_paramgen_curve:${name}`;

Deno.test("the signatures of a server's chain", async (t) => {
  await using files = await makeCertificates();
  const { openssl, read, write } = files;
  const request = (key: string) => `req -config openssl.cnf -nodes -newkey ${key}`;
  const makeAuthority = (name: string, subject: string, key = curve("prime256v1")) =>
    openssl(`${request(key)} -x509 -extensions authority -subj /CN=${subject} -keyout ${name}.key -out ${name}.pem`);
  const issue = (from: string, authority: string, more = "-extfile openssl.cnf -extensions server") =>
    openssl(`x509 -req -in ${from}.csr -CA ${authority}.pem -CAkey ${authority}.key -set_serial 9 ${more}`);
  async function faultOf(authority: string, chain: string[], areNamed = true) {
    const leaf = chain.reduceRight(
      (issuerCertificate, pem) => ({ raw: new X509Certificate(pem).raw, issuerCertificate }),
      undefined,
    );
    return signatureCheck(await read(`${authority}.pem`), areNamed, () => {})(leaf)?.message;
  }
  await makeAuthority("namesake", "ca");

  // From 3.2 on, OpenSSL writes version 3 even without extensions.
  const old = await issue("server", "ca", "-days 2");
  await write("old.pem", old + await read("server.key"));
  await t.step({
    name: "a server with a certificate of version 1 needs its own authority, and brings a warning",
    ignore: !/Version: 1/.test(await openssl("x509 -in old.pem -noout -text")),
    async fn() {
      await using server = await startMongod({
        flags: [
          "--tlsMode=requireTLS",
          `--tlsCertificateKeyFile=${files.join("old.pem")}`,
          `--tlsCAFile=${files.join("ca.pem")}`,
          "--tlsAllowConnectionsWithoutCertificates",
        ],
      });
      async function warningsWith(authority: string, ...more: string[]) {
        const warnings = new Set();
        const target = await targetOf([`localhost:${server.port}`, "--tlsCAFile", files.join(authority), ...more]);
        await (await openClient(target, undefined, (text) => warnings.add(text))).close();
        return [...warnings].join();
      }
      await assert.rejects(warningsWith("namesake.pem"), { name: "MongoNetworkError", message: /signature failure/ });
      assert.match(await warningsWith("ca.pem"), /older than X\.509 version 3/);
      assert.equal(await warningsWith("namesake.pem", "--tlsAllowInvalidCertificates"), "");
    },
  });

  await t.step("each kind of signature is checked", async () => {
    const pss = "-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:digest";
    const kinds = [["rsa:2048", "-sha256", `-sha384 ${pss}`], ["ed25519", "-days 2"], [
      curve("secp384r1"),
      "-sha256",
    ], [curve("secp521r1"), "-sha512"]];
    for (const [key, ...ways] of kinds) {
      await Promise.all([makeAuthority("one", "same", key), makeAuthority("two", "same", key)]);
      for (const way of ways) {
        const chain = [await issue("server", "one", way)];
        assert.deepEqual([await faultOf("one", chain), await faultOf("two", chain)], [undefined, UNSIGNED], key + way);
      }
    }
  });

  await t.step("one that cannot be checked is left to Deno, but only under the user's own authority", async () => {
    await makeAuthority("wide", "wide", curve("secp521r1"));
    const chain = [await issue("server", "wide", "-sha256 -extfile openssl.cnf -extensions server")];
    assert.deepEqual([await faultOf("wide", chain), await faultOf("wide", chain, false)], [undefined, UNSIGNED]);
  });

  await t.step("a certificate in between must be an authority's, and current", async () => {
    await openssl(`${request(curve("prime256v1"))} -subj /CN=middle -keyout middle.key -out middle.csr`);
    const middle = (section: string, days = 2) =>
      issue("middle", "ca", `-extfile openssl.cnf -extensions ${section} -days ${days}`);
    const good = await middle("authority");
    await write("middle.pem", good);
    const leaf = await issue("server", "middle");
    assert.equal(await faultOf("ca", [leaf, await read("other-ca.pem"), good]), undefined);
    assert.equal(await faultOf("middle", [leaf]), undefined);
    assert.equal(await faultOf("ca", [leaf]), UNSIGNED);
    assert.equal(await faultOf("namesake", [leaf, good, await read("ca.pem")]), UNSIGNED);
    assert.equal(await faultOf("ca", [leaf, await middle("client")]), UNSIGNED);
    assert.equal(await faultOf("ca", [leaf, await middle("authority", -1)]), UNSIGNED);
  });

  await t.step("the server's own must be current, and may be its own authority", async () => {
    assert.equal(await faultOf("ca", [await issue("server", "ca", "-days -1")]), "certificate has expired");
    assert.equal(await faultOf("ca", [await read("ca.pem")]), undefined);
  });
});
