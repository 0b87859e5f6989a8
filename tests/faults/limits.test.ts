// The limits of the server and the driver, at and past their edges.
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { assertChecks, runShell } from "../support/run.ts";
import { startWireServer } from "../support/wire-server.ts";

const failOnce = (command: string, how: string) =>
  `db.adminCommand({ configureFailPoint: "failCommand", mode: { times: 1 }, data: { failCommands: ["${command}"], ${how} } })`;
const text = (mebibytes: number) => `'x'.repeat(${Math.floor(mebibytes * 2 ** 20)})`;
const TOO_LARGE = { message: /too large|larger than|exceeds|size/i };

Deno.test("limits and retries", async (t) => {
  await using server = await startMongod({ replicaSet: true, flags: ["--wiredTigerCacheSizeGB", "1"] });
  await assertChecks(t, [server.uri()], {
    "a document of exactly 16 MiB comes back whole": [
      `db.big.insertOne({ _id: 1, s: 'x'.repeat(2 ** 24 - 22) });
       [Object.bsonsize(db.big.findOne()), db.big.find().next().s.length, db.big.aggregate().toArray().length]`,
      "[ 16777216, 16777194, 1 ]",
    ],
    "one byte more is refused": ["db.big.insertOne({ _id: 2, s: 'x'.repeat(2 ** 24 - 21) })", TOO_LARGE],
    "a text past the encoder's buffer is refused, not cut": [`db.big.insertOne({ _id: 3, s: ${text(18)} })`, TOO_LARGE],
    "so are bytes": ["db.big.insertOne({ _id: 6, b: Buffer.alloc(18 << 20) })", TOO_LARGE],
    "so is one in a batch": [`db.big.insertMany([{ _id: 4, s: ${text(18)} }])`, TOO_LARGE],
    "and in an update": [`db.big.updateOne({ _id: 5 }, { $set: { s: ${text(18)} } }, { upsert: true })`, TOO_LARGE],
    "and in a filter": [`db.big.find({ s: ${text(18)}, n: 1 }).toArray()`, TOO_LARGE],
    "none of them was stored": ["db.big.countDocuments()", "1"],
    "writes past the size of one message are split": [
      `db.split.insertMany(Array.from({ length: 10 }, () => ({ s: ${text(5)} }))); db.split.find().itcount()`,
      "10",
    ],
    "writes past 100,000 are split, and an error keeps its index": [
      `const all = Array.from({ length: 100003 }, (_, _id) => ({ _id })); all[100001]._id = 0;
       try { db.many.insertMany(all) } catch (error) { print(error.writeErrors[0].index, db.many.countDocuments()) }`,
      "100001 100001",
    ],
    "a write whose connection closes is retried once": [
      `${failOnce("insert", "closeConnection: true")}; db.once.insertOne({}); db.once.countDocuments()`,
      "1",
    ],
    "so is a read": [`${failOnce("find", "closeConnection: true")}; db.once.find().itcount()`, "1"],
    "a later batch is not, and the cursor stays failed": [
      `${failOnce("getMore", "errorCode: 11600")}; const cursor = db.many.find();
       try { cursor.itcount() } catch (error) { print(error.code) }; cursor.toArray()`,
      { name: "MongoCursorExhaustedError" },
    ],
    "a cursor that the server has timed out is an error": [
      `${failOnce("getMore", "errorCode: 43")}; db.many.find().itcount()`,
      { codeName: "CursorNotFound" },
    ],
    "so is one whose connection was closed": [
      `const other = new Mongo(db.getMongo().getURI()), cursor = other.getDB('test').many.find();
       cursor.next(); other.close(); cursor.itcount()`,
      { name: "MongoCursorExhaustedError" },
    ],
    "and one whose session has ended": [
      `const session = db.getMongo().startSession(), cursor = session.getDatabase('test').many.find();
       cursor.next(); session.endSession(); cursor.itcount()`,
      { name: /^Mongo/ },
    ],
    "a limit that falls inside a batch is no error": ["db.many.find().batchSize(2).limit(5).itcount()", "5"],
  });
});

Deno.test("a server older than 4.4 is refused by its version", async () => {
  await using old = await startWireServer({ role: "mongod", version: "4.2.25" });
  const { stderr, exit } = await runShell([old.uri(), "--eval", "1"]);
  assert.equal(exit, 1);
  assert.match(stderr, /4\.4/);
});
