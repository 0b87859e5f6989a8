// Field-level encryption for real: libmongocrypt, a local master key and a mongod.
import { Buffer } from "node:buffer";
import { Binary, type Document, serialize } from "bson";
import { assert } from "../../support/assert.ts";
import { encryptionAddon } from "../../support/encryption-addon.ts";
import { serverAtLeast, startMongod } from "../../support/mongod.ts";
import { assertChecks, PROJECT, runCommand } from "../../support/run.ts";
import { startWireServer } from "../../support/wire-server.ts";

const addon = await encryptionAddon();
const env = { DMSH_PACKAGES: addon };
const KEY = Buffer.alloc(96, "secret").toString("base64");
const INVALID = { name: "MongoshInvalidInputError", code: "COMMON-10001" };

const SET_UP = `
  globalThis.uri = db.getMongo().getURI();
  globalThis.local = { key: BinData(0, "${KEY}") };
  globalThis.next = { key: Buffer.alloc(96, 7) };
  globalThis.options = { keyVaultNamespace: "vault.keys", kmsProviders: { local, "local:next": next } };
  globalThis.open = (more) => Mongo(uri, { ...options, bypassAutoEncryption: true, ...more });
  globalThis.SAME = "AEAD_AES_256_CBC_HMAC_SHA_512-Deterministic";
  globalThis.RANDOM = "AEAD_AES_256_CBC_HMAC_SHA_512-Random";
  globalThis.mongo = open();
  globalThis.vault = mongo.getKeyVault();
  globalThis.crypt = mongo.getClientEncryption();
  globalThis.id = vault.createKey("local", ["first"]);
  undefined`;

/** Answers as MongoDB's query analyser does, for a schema that encrypts `ssn` with the key named "first". */
function analyse({ jsonSchema: _, isRemoteSchema: __, $db: ___, ...command }: Document): Document {
  const marked = (v: unknown) => new Binary(Buffer.concat([Buffer.of(0), serialize({ a: 1, ka: "first", v })]), 6);
  for (const fields of command.documents ?? [command.filter]) fields.ssn = marked(fields.ssn);
  return { hasEncryptionPlaceholders: true, schemaRequiresEncryption: true, result: command };
}

Deno.test("field-level encryption with a local master key", { ignore: addon === undefined }, async (t) => {
  await using mongod = await startMongod();
  await using analyser = await startWireServer({ role: "mongod", replies: { insert: analyse, find: analyse } });
  await using newer = await startWireServer({ role: "mongod", version: "8.0.0" });

  await assertChecks(t, [mongod.uri(), `--allow-net=${analyser.host},${newer.host}`], {
    "setting up": [SET_UP, ""],
    "the same objects each time": [
      "[mongo.getKeyVault() === vault, mongo.getClientEncryption() === crypt]",
      "[ true, true ]",
    ],
    "printed forms hold only the address": [
      "print(mongo); print(vault); crypt",
      /^mongodb:\/\/[\w.:/?&=]+\nKeyVault class for mongodb:\/\/[\w.:/?&=]+\nClientEncryption class for mongodb:\/\/[\w.:/?&=]+$/,
    ],
    "a key is found by id and name": [
      '[vault.getKey(id).keyAltNames, vault.getKeyByAltName("first")._id.equals(id), vault.getKey(UUID())]',
      "[ [ 'first' ], true, null ]",
    ],
    "names are unique": ['vault.createKey("local", ["first"])', { name: "MongoServerError", code: 11000 }],
    "each form of createKey": [
      `[["", ["a"]], [undefined, ["b"]], [{}, { keyAltNames: ["c"] }], [{ keyAltNames: ["d"] }], []]
        .map((args) => vault.getKey(vault.createKey("local", ...args)).keyAltNames).join()`,
      "a,b,c,d,",
    ],
    "two keys of the same material can stand in for each other": [
      `const twins = [1, 2].map(() => vault.createDataKey("local", { keyMaterial: local.key }));
       const sealed = crypt.encrypt(twins[0], "x", SAME);
       const { keyMaterial } = vault.getKey(twins[1]);
       db.getSiblingDB("vault").keys.updateOne({ _id: twins[0] }, { $set: { keyMaterial } });
       open().getClientEncryption().decrypt(sealed)`,
      "x",
    ],
    "getKeys": [
      "vault.getKeys().sort({ keyAltNames: -1 }).map((key) => key.keyAltNames).limit(2).toArray().join()",
      "first,d",
    ],
    "adding and removing names": [
      `vault.addKeyAlternateName(id, "x"); vault.addKeyAltName(id, "y"); vault.removeKeyAlternateName(id, "x");
       [vault.removeKeyAltName(id, "y").keyAltNames, vault.getKey(id).keyAltNames]`,
      "[ [ 'first', 'y' ], [ 'first' ] ]",
    ],
    "deleteKey": [
      'const gone = vault.createKey("local"); [vault.deleteKey(gone).deletedCount, vault.getKey(gone)]',
      "[ 1, null ]",
    ],
    "values come back": [
      '[{ a: [1.5] }, new Date(0), Long("9007199254740993")].map((value) => crypt.decrypt(crypt.encrypt(id, value, RANDOM)))',
      "[\n  { a: [ 1.5 ] },\n  ISODate('1970-01-01T00:00:00.000Z'),\n  Long('9007199254740993')\n]",
    ],
    "with their types": [
      'crypt.decrypt(crypt.encrypt(id, [Long(5), BSONRegExp("(?i)a", "x"), DBRef("fs.files", 1).toJSON()], RANDOM))',
      "[ Long('5'), BSONRegExp('(?i)a', 'x'), DBRef('fs.files', 1) ]",
    ],
    "a command that passes through libmongocrypt keeps every byte": [
      `const values = { _id: 1, p: [/a/s, BSONRegExp("(?i)a", "x")], n: [Double(1), -0, Long(1), null, [], {}],
         order: new Map([["b", 1], ["2", { é: Code("x", { a: 1 }) }]]), ref: { $ref: "fs.files", $id: UUID() } };
       db.direct.insertOne(values);
       open({ bypassAutoEncryption: false, bypassQueryAnalysis: true }).getDB("test").passed.insertOne(values);
       const { direct, passed } = db.runCommand({ dbHash: 1 }).collections;
       [direct.length, passed === direct]`,
      "[ 32, true ]",
    ],
    "only one algorithm repeats itself": [
      '[SAME, RANDOM].map((how) => crypt.encrypt(id, "x", how).toString("hex") === crypt.encrypt("first", "x", how).toString("hex"))',
      "[ true, false ]",
    ],
    "a Long as contention factor": [
      'crypt.decrypt(crypt.encrypt(id, "x", { algorithm: "Indexed", contentionFactor: Long(4) }))',
      "x",
    ],
    "encryptExpression": [
      `crypt.encryptExpression(id, { $and: [{ age: { $gt: 1 } }] }, { algorithm: "Range", queryType: "range",
         contentionFactor: 0, rangeOptions: { min: 0, max: 99 } }).$and[0].age.$gt.sub_type`,
      "6",
    ],
    "the server has ciphertext, and reads are decrypted": [
      `db.people.insertOne({ _id: 1, ssn: crypt.encrypt(id, "123", SAME) });
       const { people } = mongo.getDB("test");
       [db.people.findOne().ssn.sub_type, people.findOne().ssn, people.find().next().ssn]`,
      "[ 6, '123', '123' ]",
    ],
    "later batches too": [
      `db.long.insertMany([1, 2, 3].map((n) => ({ n: crypt.encrypt(id, n, SAME) })));
       mongo.getDB("test").long.find().batchSize(1).toArray().map(({ n }) => n)`,
      "[ 1, 2, 3 ]",
    ],
    "explicitEncryptionOnly decrypts nothing by itself": [
      `const plain = Mongo(uri, { ...options, explicitEncryptionOnly: true });
       const { ssn } = plain.getDB("test").people.findOne();
       [ssn.sub_type, plain.getClientEncryption().decrypt(ssn)]`,
      "[ 6, '123' ]",
    ],
    "automatic encryption, with a mock for the analyser": [
      `const extraOptions = { mongocryptdBypassSpawn: true, mongocryptdURI: "mongodb://${analyser.host}" };
       const { people } = Mongo(uri, { ...options, schemaMap: { "test.people": {} }, extraOptions }).getDB("test");
       people.insertOne({ _id: 2, ssn: "456" });
       [db.people.findOne({ _id: 2 }).ssn.sub_type, people.findOne({ ssn: "456" })]`,
      "[ 6, { _id: 2, ssn: '456' } ]",
    ],
    "it all outlives a new login": [
      `db.createUser({ user: "u", pwd: "p", roles: [] }); const fresh = open(), keys = fresh.getKeyVault();
       fresh.getDB("test").auth("u", "p");
       [fresh.getDB("test").people.findOne().ssn, keys.getKey(id).keyAltNames]`,
      "[ '123', [ 'first' ] ]",
    ],
    "an encrypted collection, on a mock for 8.0 with the keys elsewhere": [
      `const far = Mongo("${newer.uri()}", { ...options, bypassAutoEncryption: true, keyVaultClient: db.getMongo() });
       const encryptedFields = { fields: [{ path: "a", bsonType: "int" }, { path: "b", bsonType: "int", keyId: id }] };
       const made = far.getDB("hr").createEncryptedCollection("pay", { provider: "local", createCollectionOptions: { encryptedFields } });
       print(made.collection);
       made.encryptedFields.fields.map(({ keyId }) => vault.getKey(keyId).keyAltNames)`,
      "hr.pay\n[ undefined, [ 'first' ] ]",
    ],
    "a wrong master key reads nothing": [
      'open({ kmsProviders: { local: next } }).getDB("test").people.findOne()',
      { name: "MongoCryptError", message: /HMAC/ },
    ],
    "rewrapping moves keys to another master key": [
      `print(vault.rewrapManyDataKey({ _id: id }, { provider: "local:next" }).bulkWriteResult.modifiedCount);
       open({ kmsProviders: { "local:next": next } }).getDB("test").people.findOne().ssn`,
      "1\n123",
    ],
    "errors do not quote a key": [
      `[{ key: "${KEY}!" }, { key: "${KEY.slice(8)}" }, { key: local.key, more: "${KEY}" }, "${KEY}"].map((local) => {
         try { open({ kmsProviders: { local } }); } catch (error) {
           return util.inspect(error, { depth: 9 }).includes("${KEY.slice(8, 24)}");
         }
       })`,
      "[ false, false, false, false ]",
    ],
    "a master key is no string": ['vault.createKey("local", "arn")', { code: "COMMON-10003" }],
    "a region is no address": [`vault.createKey("local", { region: "${newer.host}" })`, INVALID],
    "an algorithm is needed": ['crypt.encrypt(id, "x")', INVALID],
    "so are a collection's fields": [
      'crypt.createEncryptedCollection("a", "b", { provider: "local", createCollectionOptions: {} })',
      { ...INVALID, message: /encryptedFields/ },
    ],
    "a master key's address needs a grant": [
      `const masterKey = { endpoint: "${mongod.host}" };
       [() => vault.createKey("local", masterKey), () => vault.rewrapManyDataKey({}, { provider: "local", masterKey }),
        () => crypt.createEncryptedCollection("a", "b", { provider: "local", masterKey, createCollectionOptions: { encryptedFields: {} } })]
       .map((use) => { try { use(); } catch (error) { return error.message.includes("--allow-net"); } })`,
      "[ true, true, true ]",
    ],
  }, { env });

  // Not through a signal: on a busy machine, Ctrl+C may rightly give up and hang up.
  await t.step("what Ctrl+C sends gets through a connection that encrypts", async () => {
    const script = `
      import { Connection } from "${new URL("../../../src/api/connection/connection.ts", import.meta.url)}";
      import { MongoClient } from "mongodb";
      import { killOperations } from "${new URL("../../../src/api/connection/kill-operations.ts", import.meta.url)}";
      const autoEncryption = { keyVaultNamespace: "vault.keys", kmsProviders: { local: { key: "${KEY}" } }, bypassQueryAnalysis: true };
      const context = { connections: new Set(), settings: { maxTimeMS: null } };
      const connection = await Connection.open({ uri: "${mongod.uri()}", options: { autoEncryption } }, context);
      let failure;
      connection.client.db().collection("direct").findOne({ $where: "while (true) {}" }).catch((error) => failure = error);
      await using plain = new MongoClient("${mongod.uri()}");
      const search = { currentOp: 1, "command.find": "direct" };
      while ((await plain.db("admin").command(search)).inprog.length === 0);
      await killOperations(connection, () => failure !== undefined, new AbortController().signal);
      console.log(failure.codeName);
      await connection.client.close();`;
    const command = [Deno.execPath(), "run", "-A", "--config", `${PROJECT}deno.json`, "stop.js"];
    const { stdout, stderr } = await runCommand(command, { env, files: { "stop.js": script } });
    assert.deepEqual([stdout, stderr], ["Interrupted\n", ""]);
  });

  await t.step("the collection is created with its keys", () => {
    const created = newer.take("create");
    assert.deepEqual(created.map(({ create }) => create), ["enxcol_.pay.esc", "enxcol_.pay.ecoc", "pay"]);
    assert.deepEqual(created[2].encryptedFields.fields.map(({ keyId }) => keyId.sub_type), [4, 4]);
  });

  await t.step(
    "a connection that starts with encryption options, as the flags give them, has a key vault",
    async () => {
      const script = `
      import { Connection } from "${new URL("../../../src/api/connection/connection.ts", import.meta.url)}";
      import { Mongo } from "${new URL("../../../src/api/mongo/mongo.ts", import.meta.url)}";
      const autoEncryption = { keyVaultNamespace: "vault.keys", kmsProviders: { local: { key: "${KEY}" } }, bypassAutoEncryption: true };
      const context = { connections: new Set(), settings: { maxTimeMS: null } };
      const mongo = new Mongo(await Connection.open({ uri: "${mongod.uri()}", options: { autoEncryption } }, context));
      console.log(...(await (await mongo.getKeyVault()).getKeyByAltName("a")).keyAltNames);
      await mongo.close();`;
      const command = [Deno.execPath(), "run", "-A", "--config", `${PROJECT}deno.json`, "vault.js"];
      const { stdout, stderr } = await runCommand(command, { env, files: { "vault.js": script } });
      assert.deepEqual([stdout, stderr], ["a\n", ""]);
    },
  );
});

const hasQueries = addon !== undefined && await serverAtLeast("7.0");

Deno.test("Queryable Encryption on a replica set", { ignore: !hasQueries }, async (t) => {
  await using mongod = await startMongod({ replicaSet: true });
  const setUp = `${SET_UP};
    globalThis.hr = open({ bypassAutoEncryption: false, bypassQueryAnalysis: true }).getDB("test");
    globalThis.create = (name, field) => hr.createEncryptedCollection(name, {
      provider: "local", createCollectionOptions: { encryptedFields: { fields: [field] } },
    }).encryptedFields.fields[0].keyId;
    const key = create("staff", { path: "ssn", bsonType: "string", queries: { queryType: "equality", contention: 0 } });
    globalThis.sealed = (value, more) => crypt.encrypt(key, value, { algorithm: "Indexed", contentionFactor: 0, ...more });
    globalThis.having = (value) => ({ ssn: sealed(value, { queryType: "equality" }) });
    db.getCollectionNames().sort()`;
  const range = `const bounds = { min: Long(0), max: Long("9007199254740995"), sparsity: 1 };
    const key = create("pay", { path: "n", bsonType: "long", queries: { queryType: "range", contention: 0, ...bounds } });
    const how = { algorithm: "Range", contentionFactor: 0, rangeOptions: bounds };
    hr.pay.insertMany(["10", "20", "9007199254740993"].map((n, _id) => ({ _id, n: crypt.encrypt(key, Long(n), how) })));
    const above = crypt.encryptExpression(key, { $and: [{ n: { $gt: Long(10) } }] }, { ...how, queryType: "range" });
    hr.pay.find(above).sort({ _id: 1 }).toArray().map(({ n }) => n)`;

  await assertChecks(t, [mongod.uri()], {
    "a collection is created with its state": [setUp, "[ 'enxcol_.staff.ecoc', 'enxcol_.staff.esc', 'staff' ]"],
    "a query finds by equality, and the server has only ciphertext": [
      `hr.staff.insertMany(["a", "b", "a"].map((ssn, _id) => ({ _id, ssn: sealed(ssn) })));
       [hr.staff.findOne(having("b"), { ssn: 1 }), hr.staff.countDocuments(having("a")), db.staff.findOne().ssn.sub_type]`,
      "[ { _id: 1, ssn: 'b' }, 2, 6 ]",
    ],
    "an update in a transaction": [
      `const session = hr.getMongo().startSession();
       session.withTransaction(() => session.getDatabase("test").staff.updateOne(having("b"), { $set: { ssn: sealed("c") } }));
       ["b", "c"].map((ssn) => hr.staff.countDocuments(having(ssn)))`,
      "[ 0, 1 ]",
    ],
    "plain text is refused": ['hr.staff.insertOne({ ssn: "d" })', { code: 121 }],
    "compaction keeps what queries find": [
      '[hr.staff.compactStructuredEncryptionData().stats.esc.inserted, hr.staff.countDocuments(having("a"))]',
      "[ Long('3'), 2 ]",
    ],
    "drop() takes the state along, on any connection": ["[db.staff.drop(), db.getCollectionNames()]", "[ true, [] ]"],
    "a query by range, from 8.0 on": [
      range,
      await serverAtLeast("8.0") ? "[ Long('20'), Long('9007199254740993') ]" : { message: /'range'/ },
    ],
  }, { env });
});
