import { Buffer } from "node:buffer";
import { BSON, MongoClient } from "mongodb";
import { connect, createShell } from "../../mod.ts";
import { assert } from "../support/assert.ts";
import { serverAtLeast, startMongod } from "../support/mongod.ts";
import { seededRandom } from "../support/random.ts";
import { runShell } from "../support/run.ts";
import { arrayOf, documentOf, double, int32, randomBson, string } from "./random-bson.ts";

const COUNT = 40;

/** Each reads the collection `from`, which has no other way in than the wire. */
const READS = {
  find: "await from.find().batchSize(7).toArray()",
  findOne: "await each((_id) => from.findOne({ _id }))",
  aggregate: "await (await from.aggregate([])).toArray()",
  findOneAndUpdate: "await each((_id) => from.findOneAndUpdate({ _id }, { $unset: { none: 1 } }))",
  findAndModify: "await each((_id) => from.findAndModify({ query: { _id }, update: { $unset: { none: 1 } } }))",
  findOneAndDelete: `await copy("doomed", () => each((_id) => db.getCollection("doomed").findOneAndDelete({ _id })))`,
  distinct: `await db.getCollection("wrapped").distinct("whole")`,
  runCommand: `(await db.runCommand({ find: "from" })).cursor.firstBatch`,
  getMore: `(await db.runCommand({ getMore: (await db.runCommand({ find: "from", batchSize: 0 })).cursor.id,
    collection: "from" })).cursor.nextBatch`,
  commandValue: `await each(async (_id) =>
    (await db.runCommand({ findAndModify: "from", query: { _id }, update: { $unset: { none: 1 } } })).value)`,
  watch: `await (async () => {
    const stream = await db.getCollection("watched").watch([{ $match: { operationType: "insert" } }]);
    await (await from.aggregate([{ $merge: { into: "watched", whenMatched: "fail" } }])).toArray();
    const documents = await each(async () => (await stream.next()).fullDocument);
    await stream.close();
    return documents;
  })()`,
  unpromoted: "await from.find({}, {}, { promoteValues: false }).toArray()",
  promoted: "await from.find({}, {}, { promoteLongs: true, promoteBuffers: true, bsonRegExp: true }).toArray()",
  promotedReply:
    `(await db.runCommand({ find: "from" }, { promoteLongs: true, promoteBuffers: true })).cursor.firstBatch`,
};

const UPSERT = "{ upsert: true }";

/** Each writes `documents` into the collection `to`. */
const WRITES = {
  insertMany: "await to.insertMany(documents)",
  insertOne: "for (const d of documents) await to.insertOne(d)",
  replaceOne: `for (const d of documents) await to.replaceOne({ _id: d._id }, d, ${UPSERT})`,
  save: "for (const d of documents) await to.save(d)",
  findOneAndReplace: `for (const d of documents) await to.findOneAndReplace({ _id: d._id }, d, ${UPSERT})`,
  findAndModify:
    "for (const d of documents) await to.findAndModify({ query: { _id: d._id }, update: d, upsert: true })",
  bulkInserts: "await to.bulkWrite(documents.map((document) => ({ insertOne: { document } })))",
  bulkReplacements: `await to.bulkWrite(documents.map((d) =>
    ({ replaceOne: { filter: { _id: d._id }, replacement: d, upsert: true } })))`,
  bulk: `const bulk = to.initializeUnorderedBulkOp();
    for (const d of documents) d._id % 2 ? bulk.insert(d) : bulk.find({ _id: d._id }).upsert().replaceOne(d);
    await bulk.execute()`,
  runCommand: "await db.runCommand({ insert: to.getName(), documents })",
  set: `for (const d of documents) await db.getCollection("set").updateOne({ _id: d._id }, { $set: { d } }, ${UPSERT});
    await (await db.getCollection("set").aggregate([{ $replaceWith: "$d" }, { $out: to.getName() }])).toArray()`,
  pipeline: "await (await db.aggregate([{ $documents: { $literal: documents } }, { $out: to.getName() }])).toArray()",
  filter: `await (await from.aggregate([
    { $match: { $expr: { $in: ["$$ROOT", { $literal: documents }] } } }, { $out: to.getName() }])).toArray()`,
  ...await serverAtLeast("8.0") && {
    clientBulkWrite: `await db.getMongo().bulkWrite(documents.map((document) =>
      ({ namespace: to.getFullName(), name: "insertOne", document })))`,
  },
};

/** Every read meets the fastest write and the most usual one, and every write meets both decoders. */
const ROUTES = [
  ...Object.keys(READS).flatMap((read) => [[read, ["insertMany", "runCommand"]]]),
  ...["find", "runCommand"].map((
    read,
  ) => [read, Object.keys(WRITES).filter((write) => !/^(insertMany|runCommand)$/.test(write))]),
];

const SCRIPT = `
  const from = db.getCollection("from");
  const each = async (read) => {
    const documents = [];
    for (let _id = 0; _id < ${COUNT}; _id++) documents.push(await read(_id));
    return documents;
  };
  const copy = async (name, then) => (await (await from.aggregate([{ $out: name }])).toArray(), await then());
  await (await from.aggregate([{ $project: { whole: "$$ROOT" } }, { $out: "wrapped" }])).toArray();
  ${
  ROUTES.map(([read, writes]) =>
    `{ const documents = ${READS[read]};
    ${writes.map((write) => `{ const to = db.getCollection("${read} to ${write}"); ${WRITES[write]}; }`).join("\n")} }`
  ).join("\n")
}`;

/** Inserts by a message of our own making, which no encoder has seen. */
async function insertRaw(port, database, documents) {
  const list = arrayOf(documents.map((bytes) => [0x03, bytes]));
  const body = documentOf([["insert", 0x02, string("from")], ["documents", 0x04, list], [
    "$db",
    0x02,
    string(database),
  ]]);
  using socket = await Deno.connect({ hostname: "127.0.0.1", port });
  const message = Buffer.concat([...[21 + body.length, 1, 0, 2013, 0].map(int32), Buffer.alloc(1), body]);
  for (let sent = 0; sent < message.length;) sent += await socket.write(message.subarray(sent));
  const reply = Buffer.alloc(1 << 16);
  const { n, writeErrors, errmsg } = BSON.deserialize(reply.subarray(21, await socket.read(reply)));
  assert.equal(n, documents.length, errmsg ?? writeErrors?.[0].errmsg);
}

Deno.test("random documents that are read and written come back byte for byte", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await using client = new MongoClient(server.uri());
  const random = seededRandom(12);
  const { fields } = randomBson(random);
  const fill = async (database) => {
    const documents = Array.from(
      { length: COUNT },
      (_, id) => documentOf([["_id", ...id % 3 ? [0x10, int32(id)] : [0x01, double(id)]], ...fields(3, 8)]),
    );
    await insertRaw(server.port, database, documents);
    return async (name) => {
      const stored = await client.db(database).collection(name).find({}, { raw: true, sort: { _id: 1 } }).toArray();
      const hex = (bytes) => Buffer.from(bytes).toString("hex");
      documents.forEach((bytes, id) => assert.equal(hex(stored[id] ?? []), hex(bytes), `${name}, document ${id}`));
    };
  };
  const assertRoutes = async (assertSame) => {
    for (const [read, writes] of ROUTES) for (const write of writes) await assertSame(`${read} to ${write}`);
  };

  await t.step("in the shell", async () => {
    const assertSame = await fill("shell");
    const { exit, stderr } = await runShell([server.uri("shell"), "--quiet", "copy.js"], {
      files: { "copy.js": SCRIPT },
    });
    assert.equal(exit, 0, stderr);
    assert.deepEqual(stderr.trim().split("\n").filter((line) => !/not valid UTF-8/.test(line)), []);
    await assertRoutes(assertSame);
  });

  await t.step("through connect()", async () => {
    const assertSame = await fill("module");
    const warnings = [];
    await using db = await connect(server.uri("module"), { onWarning: (text) => warnings.push(text) });
    await (async () => {}).constructor("db", SCRIPT)(db);
    assert.deepEqual(warnings.filter((line) => !/not valid UTF-8/.test(line)), []);
    await assertRoutes(assertSame);
  });

  await t.step("from createShell() to connect()", async () => {
    const assertSame = await fill("both");
    await using shell = await createShell({ uri: server.uri("both") });
    await using db = await connect(server.uri("both"));
    await db.getCollection("to").insertMany((await shell.evaluate("db.from.find().toArray()")).value);
    await assertSame("to");
  });
});
