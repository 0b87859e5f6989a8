import { connect } from "../../../mod.ts";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { runShell } from "../../support/run.ts";

const SET = "{ $set: { z: 1 } }";

/** By the path that each warning names. */
const UNDEFINED_FILTERS = {
  many: `c.updateMany({ many: u }, ${SET})`,
  "list.$in": `c.updateOne({ list: { $in: [1, u] } }, ${SET})`,
  "$or.outer.inner": "c.deleteOne({ $or: [{ outer: { inner: u } }] })",
  mapped: 'c.replaceOne(new Map([["mapped", u]]), {})',
  found: "c.findOneAndDelete({ found: u })",
  queried: `c.findAndModify({ query: { queried: u }, update: ${SET} })`,
  bulk: "c.bulkWrite([{ insertOne: {} }, { deleteMany: { filter: { bulk: u } } }])",
  noted: "c.initializeOrderedBulkOp().find({ noted: u }).delete().execute()",
  raw: 'db.runCommand({ delete: "c", deletes: [{ q: { raw: u }, limit: 1 }] })',
  element: 'c.updateOne({ _id: 0 }, { $set: { "a.$[element]": 1 } }, { arrayFilters: [{ element: u }] })',
  ignored: "c.deleteOne({ ignored: u }, { ignoreUndefined: true })",
  matched: 'c.aggregate([{ $match: { matched: u } }, { $out: "copy" }])',
};

Deno.test("slips that would change the wrong documents", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  const run = (code: string, ...flags: string[]) =>
    runShell([server.uri(), "--quiet", ...flags, "--eval", `const c = db.c, u = undefined;\n${code}`]);

  await t.step("undefined in the filter of any write is named", async () => {
    const { stderr, exit } = await run(Object.values(UNDEFINED_FILTERS).join(";\n"));
    const named = [...stderr.matchAll(/write to test\.c, "(.*)" is undefined/g)].map(([, path]) => path);
    assert.deepEqual([named, exit], [Object.keys(UNDEFINED_FILTERS), 0]);
  });

  await t.step(
    "--confirm refuses it without a terminal, before any write of a bulk, and --yes only warns",
    async () => {
      const code = "db.kept.bulkWrite([{ insertOne: {} }, { deleteMany: { filter: { owner: u } } }]).deletedCount";
      const refused = await run(code, "--confirm");
      assert.match(refused.stderr, /Did not write to test.kept with a filter in which "owner" is undefined/);
      const allowed = await run(code, "--confirm", "--yes");
      assert.deepEqual([refused.exit, allowed.stdout, /"owner" is undefined/.test(allowed.stderr)], [1, "1\n", true]);
    },
  );

  await t.step("--confirm asks before an output replaces a collection, but not before it makes one", async () => {
    const mapReduce = "c.mapReduce(function () { emit(1, 1) }, () => 1, { out: { replace: 'made' } })";
    assert.equal((await run("c.aggregate([{ $out: 'made' }]).toArray()", "--confirm")).exit, 0);
    for (const code of ["c.aggregate([{ $out: { db: 'test', coll: 'made' } }]).toArray()", mapReduce]) {
      assert.match((await run(code, "--confirm")).stderr, /replace the collection test\.made/);
    }
  });

  await t.step("misplaced and misspelt options, and a write beside a transaction, are warned of", async () => {
    const { stderr } = await run(`
      c.findOne({}, { sort: { at: -1 } });
      c.find({}, { name: 1, limit: 5 }).toArray();
      c.updateOne({}, ${SET}, { upsret: true });
      c.bulkWrite([{ updateOne: { filter: {}, update: ${SET}, upsrt: true } }]);
      db.getMongo().startSession().withTransaction(() => c.insertOne({}));`);
    const expected = [/projection, where "sort"/, /projection, where "limit"/, /"upsret"/, /"upsrt"/];
    for (const warning of [...expected, /write to test.c is no part of the transaction that began at --eval:7/]) {
      assert.match(stderr, warning);
    }
  });

  await t.step("ordinary code raises no alarm", async () => {
    const { stderr, exit } = await run(`
      c.updateOne({ a: null }, { $set: { b: u } }, { arrayFilters: u, upsert: true, w: 1 });
      c.findOneAndUpdate({}, ${SET}, { returnNewDocument: true });
      c.findOne({ a: u }, { sort: 1, limit: true, skip: 1, comment: { $slice: 1 } });
      c.findOne({}, { name: 1, sort: { order: 1 } });
      const session = db.getMongo().startSession();
      session.withTransaction(() => {
        session.getDatabase("test").c.insertOne(c.findOne({}, { _id: 0 }));
        db.getMongo().startSession().getDatabase("test").log.insertOne({});
      });
      c.insertOne({})`);
    assert.deepEqual([stderr, exit], ["", 0]);
  });

  await t.step("a program that connects is warned too", async () => {
    const warnings = [];
    await using db = await connect(server.uri(), { onWarning: (message) => warnings.push(message) });
    await db.getCollection("c").deleteMany({ owner: undefined });
    const session = db.getMongo().startSession();
    session.startTransaction();
    await session.getDatabase("test").getCollection("c").insertOne({});
    await db.getCollection("c").insertOne({});
    await session.endSession();
    assert.match(
      warnings.join("\n"),
      /^.*"owner" is undefined.*\n.*no part of a transaction.*\n.*nothing was committed.*$/,
    );
  });
});
