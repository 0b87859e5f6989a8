import { assertChecks } from "../../support/checks.ts";
import { startMongod } from "../../support/mongod.ts";

Deno.test("long results come whole and in small batches, and abandoned cursors are closed", async (t) => {
  await using server = await startMongod();
  await assertChecks(t, [server.uri()], {
    "sets up": [
      `const text = (_id) => String(_id).padEnd(_id < 300 ? 1e5 : 10, "x");
      db.long.insertMany(Array.from({ length: 5000 }, (_, _id) => ({ _id, text: text(_id), bytes: BinData(0, "AQID") })));
      db.short.insertMany([{}, {}, {}]);
      globalThis.isWhole = (all) =>
        all.length === 5000 && all.every((d, i) => d._id === i && d.text === text(i) && d.bytes.toString("hex") === "010203");
      globalThis.batchSizes = (cursor) => {
        const sizes = [];
        while (cursor.hasNext()) {
          sizes.push(cursor.objsLeftInBatch());
          for (let left = sizes.at(-1); left > 0; left--) cursor.next();
        }
        return sizes;
      };
      globalThis.openCursors = () => Number(db.serverStatus().metrics.cursor.open.total);
      db.long.countDocuments()`,
      "5000",
    ],
    "values outlive their batches": ["isWhole(db.long.find().toArray())", "true"],
    "also those that the bson package decodes": [
      "isWhole(db.long.find({}, {}, { bsonRegExp: true }).toArray())",
      "true",
    ],
    "batches follow the size of the documents": [
      `const [first, ...rest] = batchSizes(db.long.find());
      [first, rest[0], rest.at(-1) > 1000].join()`,
      "101,21,true",
    ],
    "a chosen size stays": ["batchSizes(db.long.find().limit(300).batchSize(100)).join()", "100,100,100"],
    "a limit holds": ["db.long.find().limit(250).itcount()", "250"],
    "closes cursors in a loop that never awaits, and spares those that are held": [
      `const kept = db.short.find().batchSize(1);
      kept.next();
      let made = 0;
      // A built-in's callback cannot await, so no finalizer gets a turn.
      Array.from([0], () => {
        while (made < 20000 && (made < 700 || openCursors() > 300)) {
          for (let i = 0; i < 100; i++, made++) db.short.find().batchSize(1).next();
        }
      });
      [made < 20000, kept.itcount()].join()`,
      "true,2",
    ],
    "a new read concern reaches a collection that was used before": [
      `db.setProfilingLevel(2);
      db.short.findOne();
      db.getMongo().setReadConcern("available");
      db.short.findOne({}, {}, { comment: "after" });
      db.system.profile.findOne({ "command.comment": "after" }).command.readConcern.level`,
      "available",
    ],
  });
});
