// Nothing here connects: the hosts are only text.
import { AuthMechanism, MongoClient } from "mongodb";
import {
  databaseOf,
  toConnectionString,
  withCredentials,
  withLogin,
  withoutSecrets,
  withRememberedSecrets,
} from "../../../src/api/connecting/address.ts";
import { mechanismOf, parseUri } from "../../../src/api/connecting/uri.ts";
import { assert } from "../../support/assert.ts";
import { seededRandom } from "../../support/random.ts";
import { targetOf } from "./command-line.ts";

const DIRECT = "directConnection=true";
const LOCAL = `${DIRECT}&serverSelectionTimeoutMS=2000`;

Deno.test("every form of address becomes a URI", async () => {
  const cases = {
    "": `127.0.0.1:27017/?${LOCAL}`,
    "shop": `127.0.0.1:27017/shop?${LOCAL}`,
    "localhost": `127.0.0.1:27017/localhost?${LOCAL}`,
    "café": `127.0.0.1:27017/caf%C3%A9?${LOCAL}`,
    "localhost:5": `localhost:5/?${LOCAL}`,
    "db.example": `db.example:27017/?${DIRECT}`,
    "db/shop": `db:27017/shop?${DIRECT}`,
    "db:5/shop?replicaSet=rs": "db:5/shop?replicaSet=rs",
    "[::1]:5/shop": `[::1]:5/shop?${DIRECT}`,
    "a:1,b:2/shop": "a:1,b:2/shop?",
    "/run/m.sock/shop": `%2Frun%2Fm.sock/shop?${DIRECT}`,
    "db.example --port 5": `db.example:5/?${DIRECT}`,
    "shop --host db --port 5": `db:5/shop?${DIRECT}`,
    "--host ::1 --port 5": `[::1]:5/?${DIRECT}`,
    "--host rs/a,b:27017": "a:27017,b:27017/?replicaSet=rs",
    "--host /run/m.sock": `%2Frun%2Fm.sock/?${DIRECT}`,
    "--host mongodb://db/shop": `db/shop?${DIRECT}`,
    "mongodb://localhost/?directConnection=false&serverSelectionTimeoutMS=9":
      "localhost/?directConnection=false&serverSelectionTimeoutMS=9",
    "mongodb://db/?loadBalanced=true": "db/?loadBalanced=true",
    "mongodb://db/?retryWrites=true --retryWrites=false": `db/?retryWrites=false&${DIRECT}`,
    "db/x --tlsCAFile ca.pem": `db:27017/x?${DIRECT}&tlsCAFile=ca.pem&tls=true`,
    "mongodb://a:b@db -u ann -p p@%# --authenticationDatabase hr": `ann:p%40%25%23@db/?${DIRECT}&authSource=hr`,
  };
  for (const [line, uri] of Object.entries(cases)) {
    assert.equal((await targetOf(line)).uri, `mongodb://${uri}&appName=dmsh`.replace("?&", "?"), line);
  }
  assert.equal((await targetOf("mongodb+srv://c.example/?appname=job")).uri, "mongodb+srv://c.example/?appname=job");
  assert.equal(toConnectionString("localhost:5/shop"), `mongodb://localhost:5/shop?${LOCAL}`);
  assert.equal(toConnectionString(), `mongodb://127.0.0.1:27017/?${LOCAL}`);
  assert.deepEqual(["café", "db:5"].map((address) => databaseOf(toConnectionString(address))), ["café", "test"]);
});

Deno.test("with --local, the address is only a database", async () => {
  const localUri = "mongodb://%2Fdata%2Fm.sock/?directConnection=true";
  assert.equal(
    (await targetOf("--local shop", { localUri })).uri,
    `mongodb://%2Fdata%2Fm.sock/shop?${DIRECT}&appName=dmsh`,
  );
  await assert.rejects(targetOf("--local db:5", { localUri }), /only be a database name/);
  await assert.rejects(targetOf("--local --port 5", { localUri }), /--port with --local/);
});

Deno.test("flags that contradict each other or would do nothing are refused", async () => {
  const cases = {
    "mongodb://db --port 5": /already names the server/,
    "db/shop --host other": /already names the server/,
    "--host db:1 --port 2": /one port/,
    "--port abc": /from 1 to 65535/,
    "--port 65536": /from 1 to 65535/,
    "db/a.b": /Invalid database name: a\.b/,
    "http://db": /Invalid scheme/,
    "mongodb://db/?gssapiServiceName=mongodb": /gssapiServiceName is gone/,
    "mongodb+srv://db:5": /cannot have port/,
    "-p secret": /no user/,
    "--apiStrict": /needs --apiVersion/,
    "--tls=false --tlsCAFile ca.pem": /TLS is turned off/,
    "--tlsUseSystemCA --tlsCAFile ca.pem": /Leave out --tlsUseSystemCA/,
    "--tlsDisabledProtocols TLS1_2,TLS1_3": /must leave/,
    "--tlsDisabledProtocols SSL3": /not "SSL3"/,
    "--gssapiServiceName x": /--authenticationMechanism GSSAPI/,
    "--awsIamSessionToken x": /--authenticationMechanism MONGODB-AWS/,
    "--oidcNoNonce": /--authenticationMechanism MONGODB-OIDC/,
    "--authenticationMechanism MONGODB-OIDC --oidcFlows magic": /auth-code and device-auth/,
    "--awsAccessKeyId x": /needs all of/,
  };
  for (const [line, message] of Object.entries(cases)) await assert.rejects(targetOf(line), message, line);
});

Deno.test("the encryption flags become autoEncryption", async () => {
  const { options } = await targetOf(
    "--keyVaultNamespace a.b --awsAccessKeyId id --awsSecretAccessKey s --awsSessionToken t",
  );
  assert.deepEqual(options.autoEncryption, {
    keyVaultNamespace: "a.b",
    kmsProviders: { aws: { accessKeyId: "id", secretAccessKey: "s", sessionToken: "t" } },
  });
});

Deno.test("the password comes from the flag, the URI, DMSH_PASSWORD or a prompt, in that order", async () => {
  const context = { env: { DMSH_PASSWORD: "stored" }, askPassword: () => Promise.resolve("typed") };
  const passwordOf = async (line, given = context) => parseUri((await targetOf(line, given)).uri).password;
  assert.equal(await passwordOf("mongodb://ann:uri@db -p flag"), "flag");
  assert.equal(await passwordOf("mongodb://ann:uri@db"), "uri");
  assert.equal(await passwordOf("mongodb://ann@db"), "stored");
  assert.equal(await passwordOf("-u ann -p"), "typed");
  assert.equal(await passwordOf("-u ann", { ...context, env: {} }), "typed");
  assert.equal(await passwordOf("shop"), "");
  assert.equal(await passwordOf("-u CN=ann --authenticationMechanism MONGODB-X509"), "");
  assert.equal(await passwordOf("-u CN=ann --authenticationMechanism x509"), "");
});

Deno.test("withoutSecrets keeps the user and drops every secret", () => {
  const cases = {
    "mongodb://ann:pw@a,b/x?w=1": "mongodb://ann@a,b/x?w=1",
    "mongodb://ann:p@w@a/x": "mongodb://ann@a/x",
    "mongodb://ann:pw@a/?appName=me@home": "mongodb://ann@a/?appName=me@home",
    "mongodb://a:1/?TLSCertificateKeyFilePassword=p@w": "mongodb://a:1/",
    "mongodb://a/?proxyUsername=u&proxy%50assword=p&passphrase=p": "mongodb://a/?proxyUsername=u",
    "mongodb://a/?authMechanismProperties=AWS_SESSION_TOKEN%3At&w=1": "mongodb://a/?w=1",
    "mongodb://a/?authMechanismProperties=A:b,AWS_SESSION_TOKEN:t": "mongodb://a/?authMechanismProperties=A:b",
    "ann:pw@a/x": "ann@a/x",
  };
  for (const [uri, shown] of Object.entries(cases)) assert.equal(withoutSecrets(uri), shown);
});

Deno.test("a password with raw punctuation is explained, and never shown", () => {
  assert.throws(() => toConnectionString("mongodb://ann:se@cret@db/x"), { name: "MongoParseError", message: /%40/ });
  const random = seededRandom(11);
  for (let round = 0; round < 3000; round++) {
    const password = [
      random.pick(["", "7"]),
      ...random.list(3, () => random.pick([..."@:/?#%&[], ", "%40", "é"]) + "zq"),
    ].join("") + "zq";
    const uri = `${random.pick(["mongodb://", "mongodb+srv://", ""])}ann:${password}@db${
      random.pick(["", "/x", "/x?w=1"])
    }`;
    assert.doesNotMatch(withoutSecrets(uri), /zq/, uri);
    let shown;
    try {
      shown = withoutSecrets(toConnectionString(uri));
    } catch (error) {
      shown = error.message;
    }
    assert.doesNotMatch(shown, /zq/, uri);
  }
});

Deno.test("any address is read to a stable URI, or refused with a known error", () => {
  const random = seededRandom(5);
  const pieces = [
    ..."/:@?&=,.[]%#\\ é\0\n\ud800",
    "mongodb://",
    "mongodb+srv://",
    "db",
    "27017",
    "::1",
    ".sock",
    "%2F",
    "w=1",
  ];
  let accepted = 0;
  for (let round = 0; round < 4000; round++) {
    const address = random.pick(["", "mongodb://"]) + random.list(7, () => random.pick(pieces)).join("");
    let uri;
    try {
      uri = toConnectionString(address);
    } catch (error) {
      assert.match(error.name, /^(MongoParseError|MongoshInvalidInputError)$/, JSON.stringify(address));
      continue;
    }
    accepted++;
    assert.equal(toConnectionString(uri), uri, JSON.stringify(address));
    assert.ok(databaseOf(uri));
  }
  assert.ok(accepted > 400);
});

Deno.test("a remembered password is lent only where it cannot be learned", async () => {
  const known = await targetOf(
    "mongodb://ann:pw@a:1,b/shop --tlsCAFile ca.pem --tlsCertificateKeyFilePassword key --apiVersion 1",
  );
  const shown = withoutSecrets(known.uri);
  const lent = (uri, options = {}) => withRememberedSecrets(uri, [known], options);

  for (
    const uri of [shown, shown.replace("/shop", "/hr"), `${shown}&readPreference=nearest`, "mongodb://ann@b:27017/hr"]
  ) {
    const { password, searchParams, pathname } = parseUri(lent(uri).uri);
    assert.deepEqual([password, searchParams.get("tls"), searchParams.get("tlsCertificateKeyFilePassword")], [
      "pw",
      "true",
      "key",
    ]);
    assert.equal(searchParams.get("authSource") ?? pathname.slice(1), "shop");
    assert.deepEqual(lent(uri).options, { serverApi: { version: "1" } });
  }
  const changes = [
    "authMechanism=PLAIN",
    "tlsInsecure=true",
    "ssl=false",
    "tlsAllowInvalidHostnames=true",
    "proxyHost=p",
    "authSource=hr",
    "servername=c",
  ];
  for (
    const uri of [
      ...changes.map((option) => `${shown}&${option}`),
      ...[["ann@", "bob@"], ["ann@", ""], ["a:1", "a:2"], ["a:1", "a:1,c"], ["tls=true", "tls=false"], [
        "ca.pem",
        "my.pem",
      ]]
        .map(([from, to]) => shown.replace(from, to)),
      "mongodb+srv://ann@b/shop",
      "mongodb://ann:own@b/shop",
    ]
  ) assert.deepEqual(lent(uri), { uri, options: {} });
  assert.equal(lent(shown, { proxyHost: "p" }).uri, shown);

  const plain = await targetOf("mongodb://ann:pw@a/?authMechanism=PLAIN");
  const spreading = withoutSecrets(plain.uri).replace(DIRECT, "directConnection=false");
  assert.equal(withRememberedSecrets(spreading, [plain]).uri, spreading);
});

Deno.test("withLogin keeps where and how the user logs in", () => {
  const rest = "a/x?authSource=hr&authMechanism=PLAIN";
  assert.equal(withLogin(`mongodb://${rest}`, "b@b", "100%"), `mongodb://b%40b:100%25@${rest}`);
  assert.equal(withLogin(`mongodb://ann@${rest}`, undefined, "pw"), `mongodb://ann:pw@${rest}`);
  assert.equal(withLogin(`mongodb://${rest}`, "", "pw"), `mongodb://${rest}`);
});

Deno.test("a mechanism's name is read as the driver reads it", () => {
  for (const name of [...Object.values(AuthMechanism), "aws", "X509", "oidc", "SCRAM", "sha-256", "MONGODB"]) {
    const user = /aws|^mongodb$/i.test(name) ? "" : "ann@";
    const uri = `mongodb://${user}a/?authMechanism=${name}`;
    const authMechanismProperties = /oidc/i.test(name) ? { OIDC_CALLBACK() {} } : {};
    const { mechanism } = new MongoClient(uri, { authMechanismProperties }).options.credentials;
    assert.equal(mechanismOf(parseUri(uri)), mechanism, name);
  }
});

Deno.test("withCredentials replaces the whole login", () => {
  const target = {
    uri: "mongodb://ann:pw@a/x?authsource=hr&authMechanism=PLAIN&tls=true",
    options: { maxPoolSize: 1 },
  };
  assert.deepEqual(withCredentials(target, undefined), { uri: "mongodb://a/x?tls=true", options: { maxPoolSize: 1 } });
  assert.equal(
    withCredentials(target, { user: "b@b", password: "100%", database: "admin" }).uri,
    "mongodb://b%40b:100%25@a/x?tls=true&authSource=admin",
  );
});
