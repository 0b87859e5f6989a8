import { withoutSecrets, withRememberedSecrets } from "../../../src/api/connecting/address.ts";
import { openClient } from "../../../src/api/connecting/open.ts";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { runShell } from "../../support/run.ts";
import { CLIENT_NAME, KEY_KINDS, KEY_PASSWORD, makeCertificates } from "./certificates.ts";
import { clientOf, loginOf, targetOf } from "./command-line.ts";
import { startSocksProxy } from "./mocks.ts";

Deno.test("TLS, against a server that wants a client certificate", async (t) => {
  await using files = await makeCertificates();
  const file = (flag: string, name: string) => [`--${flag}`, files.join(name)];
  const [ca, identity] = [file("tlsCAFile", "ca.pem"), file("tlsCertificateKeyFile", "client.pem")];
  await using server = await startMongod({
    flags: ["--tlsMode", "requireTLS", ...ca, ...file("tlsCertificateKeyFile", "server.pem")],
  });
  const named = `localhost:${server.port}`;
  const good = [named, "--tls", ...ca, ...identity];
  const x509 = ["--authenticationMechanism", "MONGODB-X509"];
  const user = `${CLIENT_NAME}@$external`;
  await using admin = await clientOf(good);

  await t.step("X.509 logs in, once the user exists", async () => {
    await assert.rejects(clientOf([...good, ...x509]), { name: "MongoServerError", message: /user in the \$external/ });
    await admin.db("$external").command({ createUser: CLIENT_NAME, roles: [] });
    assert.equal(await loginOf(clientOf([...good, ...x509])), user);
    assert.equal(
      await loginOf(clientOf([...good, ...x509, "-u", CLIENT_NAME, "--authenticationDatabase=$external"])),
      user,
    );
  });

  for (const kind of Object.keys(KEY_KINDS)) {
    await t.step(`an encrypted ${kind} key`, async () => {
      const line = [named, ...ca, ...x509, ...file("tlsCertificateKeyFile", `client-${kind}.pem`)];
      const known = await targetOf([...line, "--tlsCertificateKeyFilePassword", KEY_PASSWORD]);
      assert.equal(await loginOf(openClient(known)), user);
      assert.equal(await loginOf(openClient(withRememberedSecrets(withoutSecrets(known.uri), [known]))), user);
      await assert.rejects(clientOf(line), /key is encrypted/);
      await assert.rejects(clientOf([...line, "--tlsCertificateKeyFilePassword=wrong"]), /cannot decrypt.*Check --tls/);
    });
  }

  await t.step("the certificate's authority and name are checked, unless waived", async () => {
    const untrusted = { name: "MongoNetworkError", message: /not trusted.*--tlsCAFile/ };
    await assert.rejects(clientOf([named, ...identity]), untrusted);
    await assert.rejects(clientOf([named, ...identity, ...file("tlsCAFile", "other-ca.pem")]), untrusted);
    await assert.rejects(clientOf([server.host, ...identity, "--tlsAllowInvalidHostnames"]), untrusted);
    await assert.rejects(clientOf([server.host, ...ca, ...identity]), {
      name: "MongoServerSelectionError",
      message: /another name.*--tlsAllowInvalidHostnames/,
    });
    assert.equal(
      await loginOf(clientOf([server.host, ...ca, ...identity, ...x509, "--tlsAllowInvalidHostnames"])),
      user,
    );
    assert.equal(await loginOf(clientOf([server.host, ...identity, ...x509, "--tlsAllowInvalidCertificates"])), user);
  });

  await t.step("an authority that the system trusts is trusted", async () => {
    const env = { SSL_CERT_FILE: files.join("ca.pem"), DENO_TLS_CA_STORE: undefined };
    const { stdout, stderr } = await runShell([named, ...identity, "--eval", "db.runCommand({ ping: 1 }).ok"], { env });
    assert.equal(stdout, "1\n", stderr);
  });

  await t.step("a revocation list is obeyed", async () => {
    assert.equal(await loginOf(clientOf([...good, ...x509, ...file("tlsCRLFile", "empty.crl")])), user);
    assert.equal(await loginOf(clientOf([...good, ...x509, ...file("tlsCRLFile", "sha1.crl")])), user);
    await assert.rejects(clientOf([...good, ...file("tlsCRLFile", "revoked.crl")]), /certificate revoked/);
    await assert.rejects(
      clientOf([...good, ...file("tlsCRLFile", "revoked.crl"), "--tlsAllowInvalidHostnames"]),
      /revoked/,
    );
    await assert.rejects(
      clientOf([server.host, ...ca, ...identity, ...file("tlsCRLFile", "empty.crl")]),
      /another name/,
    );
    await assert.rejects(clientOf([...good, ...file("tlsCRLFile", "expired.crl")]), /CRL has expired/);
    await assert.rejects(clientOf([...good, ...file("tlsCRLFile", "other.crl")]), /no CRL from/);
    await assert.rejects(clientOf([...good, ...file("tlsCRLFile", "forged.crl")]), /CRL signature failure/);
    await assert.rejects(clientOf([...good, ...file("tlsCRLFile", "ca.pem")]), /no readable PEM revocation list/);
  });

  await t.step("a disabled version of TLS is not spoken", async () => {
    await using only12 = await startMongod({
      flags: [
        "--tlsMode",
        "requireTLS",
        ...ca,
        ...file("tlsCertificateKeyFile", "server.pem"),
        "--tlsDisabledProtocols=TLS1_3",
      ],
    });
    const counts = async () => (await admin.db().command({ serverStatus: 1 })).transportSecurity;
    for (const [disabled, spoken, unspoken] of [["TLS1_3", "1.2", "1.3"], ["TLS1_0,TLS1_2", "1.3", "1.2"]]) {
      const before = await counts();
      assert.equal(await loginOf(clientOf([...good, ...x509, "--tlsDisabledProtocols", disabled])), user);
      const after = await counts();
      assert.deepEqual([after[spoken] > before[spoken], after[unspoken]], [true, before[unspoken]]);
    }
    await assert.rejects(
      clientOf([`localhost:${only12.port}`, ...ca, ...identity, "--tlsDisabledProtocols=TLS1_2"]),
      /TLS/,
    );
  });

  await t.step("through a SOCKS5 proxy", async () => {
    await using proxy = await startSocksProxy(server.port);
    assert.equal(await loginOf(clientOf([`mongodb://${named}/?${proxy.options}`, ...ca, ...identity, ...x509])), user);
    assert.deepEqual([...proxy.destinations], [named]);
  });

  await t.step("a key that cannot be used is named as the cause", async () => {
    const line = [named, ...ca, ...file("tlsCertificateKeyFile", "odd.pem")];
    await files.write("odd.pem", await files.read("client.crt") + await files.read("server.key"));
    await assert.rejects(clientOf(line), /not that of its first certificate/);
    const old = await files.openssl("pkcs8 -topk8 -v1 PBE-SHA1-3DES -in client.key -passout pass:word");
    await files.write("odd.pem", await files.read("client.crt") + old);
    await assert.rejects(clientOf([...line, "--tlsCertificateKeyFilePassword=word"]), /cipher is too old/);
  });

  await t.step("what is missing is named", async () => {
    await Promise.all([
      assert.rejects(clientOf(named), { name: "MongoServerSelectionError", message: /try --tls/ }),
      assert.rejects(clientOf([named, ...ca]), { name: "MongoServerSelectionError", message: /client certificate/ }),
      assert.rejects(clientOf([named, ...file("tlsCAFile", "none.pem")]), { code: "ENOENT", message: /none\.pem/ }),
      assert.rejects(clientOf([named, ...file("tlsCAFile", "client.key")]), /tlsCAFile holds no PEM certificate/),
      assert.rejects(clientOf([named, ...file("tlsCertificateKeyFile", "client.crt")]), /private key too/),
    ]);
  });

  await t.step("rotateCertificates() has the server take up a new certificate", async () => {
    await files.write("ip.cnf", "subjectAltName = IP:127.0.0.1");
    const renewed = await files.openssl(
      "x509 -req -in server.csr -CA ca.pem -CAkey ca.key -set_serial 7 -extfile ip.cnf",
    );
    await files.write("server.pem", renewed + await files.read("server.key"));
    const byAddress = [server.host, ...ca, ...identity];
    await assert.rejects(clientOf(byAddress), /another name/);
    const rotate = [...byAddress, "--tlsAllowInvalidHostnames", "--eval", "db.rotateCertificates()"];
    assert.deepEqual(await runShell(rotate), { stdout: "{ ok: 1 }\n", stderr: "", exit: 0 });
    assert.equal(await loginOf(clientOf([...byAddress, ...x509])), user);
  });
});
