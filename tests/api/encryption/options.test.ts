// The second and third arguments of Mongo(), as far as they go without the addon.
import { assert } from "../../support/assert.ts";
import { assertChecks, runShell } from "../../support/run.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { startWireServer, WIRE_PRELUDE } from "../../support/wire-server.ts";

const INVALID = { name: "MongoshInvalidInputError", code: "COMMON-10001" };
const MISSING = /needs the package mongodb-client-encryption, which is not installed.*npm install --prefix/;

Deno.test("the options of Mongo()", async (t) => {
  await using server = await startWireServer({ role: "mongod" });
  await using elsewhere = await scratchFolder({
    "ca.pem": "",
    "node_modules/mongodb-client-encryption/index.js": 'throw new Error("loaded");',
  });
  const file = JSON.stringify(elsewhere.join("ca.pem"));
  const analyser = `mongocryptdURI: "mongodb://${server.host}"`;
  const setUp = `${WIRE_PRELUDE}
    globalThis.uri = db.getMongo().getURI();
    globalThis.open = (more) => Mongo(uri, {
      keyVaultNamespace: "vault.keys", kmsProviders: { local: { key: Buffer.alloc(96) } }, bypassAutoEncryption: true, ...more,
    });
    globalThis.apiOf = (options) => {
      const [{ apiVersion, apiStrict }] = sent(() => Mongo(uri, null, options).getDB("test").runCommand({ dbStats: 1 }));
      return [apiVersion, apiStrict];
    };
    undefined`;

  await assertChecks(t, [server.uri()], {
    "setting up": [setUp, ""],
    "the Stable API": ['apiOf({ api: { version: "1", strict: true } })', "[ '1', true ]"],
    "by its version alone": ['apiOf({ api: "1" })', "[ '1', undefined ]"],
    "is not handed on to the next connection": ["apiOf({})", "[ undefined, undefined ]"],
    "no options, no vault": ["db.getMongo().getKeyVault()", { name: INVALID.name, code: "SHAPI-10005" }],
    "and no encrypted collection": ['db.createEncryptedCollection("a", {})', { code: "SHAPI-10005" }],
    "a vault is needed": ["Mongo(uri, {})", { ...INVALID, message: /keyVaultNamespace/ }],
    "with a database and a collection": ['open({ keyVaultNamespace: "keys" })', INVALID],
    "a misspelt option": ["open({ schemamap: {} })", { name: INVALID.name, message: /no encryption option schemamap/ }],
    "a switch is a boolean": ['open({ bypassAutoEncryption: "false" })', INVALID],
    "a schema that would be ignored": ["open({ explicitEncryptionOnly: true, schemaMap: {} })", INVALID],
    "the vault's connection is a Mongo": ["open({ keyVaultClient: db })", INVALID],
    "the addon is missing": ["open()", { name: "MongoMissingDependencyError", message: MISSING }],
    "a script cannot choose where it is loaded from": [
      `process.env.DMSH_PACKAGES = ${JSON.stringify(elsewhere.path)}; open()`,
      { message: MISSING },
    ],
    "a KMS needs a grant": [`open({ kmsProviders: { kmip: { endpoint: "${server.host}" } } })`, {
      message: /--allow-net/,
    }],
    "so does a file": [`open({ tlsOptions: { kmip: { tlsCAFile: ${file} } } })`, { message: /--allow-read/ }],
    "a library": [`open({ extraOptions: { cryptSharedLibPath: ${file} } })`, { message: /cryptSharedLibPath/ }],
    "and a program": [`open({ bypassAutoEncryption: false, extraOptions: { ${analyser} } })`, {
      message: /--allow-run/,
    }],
  });

  await assertChecks(t, [server.uri(), "--cryptSharedLibPath", elsewhere.join("crypt.so")], {
    "the command line's library needs no grant, and no mongocryptd": [
      `${setUp}; open({ bypassAutoEncryption: false })`,
      { message: MISSING },
    ],
    "but another library does": [`open({ extraOptions: { cryptSharedLibPath: ${file} } })`, { name: "NotCapable" }],
  });

  await t.step("the command line's flags say what keeps the addon from loading", async () => {
    const flags = ["--keyVaultNamespace=vault.keys", "--awsAccessKeyId=id", "--awsSecretAccessKey=hush-hush"];
    const { stderr, exit } = await runShell([server.uri(), ...flags, "--eval", "1"], {
      env: { DMSH_PACKAGES: elsewhere.path },
    });
    assert.equal(exit, 1);
    assert.match(stderr, /which does not load \(loaded\).*npm install/);
    assert.doesNotMatch(stderr, /hush/);
  });
});
