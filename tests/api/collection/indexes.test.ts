import { assert } from "../../support/assert.ts";
import { serverAtLeast, startMongod } from "../../support/mongod.ts";
import { assertChecks, runShell } from "../../support/run.ts";
import { cursorOf, startWireServer } from "../../support/wire-server.ts";

const INVALID = { name: "MongoshInvalidInputError", code: "COMMON-10001" };
const NAMES = "db.a.getIndexes().map(({ name }) => name).join()";

Deno.test("indexes are built, listed, hidden and dropped", async (t) => {
  await using server = await startMongod();
  await assertChecks(t, [server.uri()], {
    "createIndex names an index after its keys": [
      "db.a.insertMany([{ n: 1 }, { n: 1 }]); db.a.createIndex({ n: 1, m: NumberLong('-1') })",
      "n_1_m_-1",
    ],
    "options reach the index": [
      `db.a.createIndex({ at: 1 }, { name: "old", expireAfterSeconds: 9, partialFilterExpression: { n: 1 } });
       const { name, expireAfterSeconds, partialFilterExpression } = db.a.getIndexes().at(-1);
       [name, expireAfterSeconds, partialFilterExpression]`,
      "[ 'old', 9, { n: 1 } ]",
    ],
    "a unique index over duplicates fails": ["db.a.createIndex({ n: -1 }, { unique: true })", { code: 11000 }],
    "prepareUnique is not dropped": [
      "db.p.createIndex({ n: 1 }, { prepareUnique: true }); db.p.insertMany([{ n: 1 }, { n: 1 }])",
      { code: 11000 },
    ],
    "an entry of getIndexes serves as options": [
      `for (const index of db.a.getIndexes().slice(1)) db.copy.createIndex(index.key, index);
       EJSON.stringify(db.copy.getIndexes()) === EJSON.stringify(db.a.getIndexes())`,
      "true",
    ],
    "a Map keeps the order of keys, on the server too": [
      `const name = db.m.createIndex(new Map([["name", 1], ["2024", -1]]));
       [name, db.m.find().hint(name).explain().queryPlanner.winningPlan.inputStage.indexName,
        db.m.dropIndex(new Map([["name", 1], ["2024", -1]])).ok]`,
      "[ 'name_1_2024_-1', 'name_1_2024_-1', 1 ]",
    ],
    "createIndexes shares the options": [
      "[db.a.createIndexes([{ x: 1 }, { y: 1 }], { sparse: true }), db.a.getIndexes().filter((i) => i.sparse).length]",
      "[ [ 'x_1', 'y_1' ], 2 ]",
    ],
    "ensureIndex gives an array": ["db.a.ensureIndex({ h: 'hashed' })", "[ 'h_hashed' ]"],
    "keys are a document": ["db.a.createIndex('n')", { ...INVALID, message: /keys/ }],
    "options are a document": ["db.a.createIndex({ z: 1 }, true)", { ...INVALID, message: /options/ }],
    "createIndexes needs an array": ["db.a.createIndexes({ z: 1 })", INVALID],
    "the aliases list the same": [
      "[db.a.getIndexKeys()[2], db.a.getIndices()[2].name, db.a.getIndexSpecs()[2].name]",
      "[ { at: 1 }, 'old', 'old' ]",
    ],
    "a missing collection has no indexes": ["db.nope.getIndexes()", { codeName: "NamespaceNotFound" }],
    "the planner passes over a hidden index": [
      `const stage = () => db.a.find({ x: 1 }).explain().queryPlanner.winningPlan.stage;
       [db.a.hideIndex({ x: 1 }).hidden_new, stage(), db.a.unhideIndex("x_1").hidden_new, stage()]`,
      "[ true, 'COLLSCAN', false, 'FETCH' ]",
    ],
    "_id cannot be hidden": ["db.a.hideIndex('_id_')", { codeName: "BadValue" }],
    "dropIndex takes a name or keys": [
      `db.a.dropIndex("x_1"); db.a.dropIndex({ y: 1 }); ${NAMES}`,
      "_id_,n_1_m_-1,old,h_hashed",
    ],
    "dropIndex refuses a star": ["db.a.dropIndex('*')", { ...INVALID, message: /dropIndexes/ }],
    "dropIndex refuses a list": ["db.a.dropIndex(['old'])", INVALID],
    "dropIndex needs an index": ["db.a.dropIndex()", INVALID],
    "dropIndex of a missing index, which succeeds on 8.3": [
      "db.a.dropIndex('nope')",
      await serverAtLeast("8.3") ? "{ nIndexesWas: 4, ok: 1 }" : { codeName: "IndexNotFound" },
    ],
    "dropIndexes takes a list": [`db.a.dropIndexes(["old", "h_hashed"]); ${NAMES}`, "_id_,n_1_m_-1"],
    "reIndex keeps them": ["db.a.reIndex().indexes.map(({ name }) => name).join()", "_id_,n_1_m_-1"],
    "dropIndexes leaves _id": [`db.a.dropIndexes(); ${NAMES}`, "_id_"],
  });
});

Deno.test("index commands carry what the caller gave", async (t) => {
  await using server = await startWireServer({
    role: "mongod",
    replies: {
      createSearchIndexes: ({ indexes }) => ({ indexesCreated: indexes.map(({ name = "default" }) => ({ name })) }),
      aggregate: cursorOf([{ name: "notes", status: "READY" }]),
    },
  });
  const script = `
    db.a.createIndex({ a: 1 }, { unique: true, comment: "why", maxTimeMS: 900, w: 2, uniqe: true }, "majority");
    db.a.createIndexes([{ name: 1, 2024: 1 }], {}, 0);
    db.getMongo().setWriteConcern("majority", 50);
    db.a.ensureIndex({ b: 1 }, { commitQuorum: "votingMembers" });
    print(db.a.createSearchIndex({ mappings: {} }), db.a.createSearchIndex("notes", "search", { mappings: {} }));
    db.a.createSearchIndex("near", "vectorSearch", { fields: [] });
    db.a.createSearchIndex({ name: "whole", type: "vectorSearch", definition: { fields: [] } });
    print(db.a.createSearchIndexes([{ definition: {} }, { name: "two", definition: {} }]));
    db.a.updateSearchIndex("notes", { mappings: { dynamic: true } });
    db.a.dropSearchIndex("notes");
    print(db.a.getSearchIndexes());
    db.a.getSearchIndexes("notes", { comment: "why" });`;
  const { stdout, stderr, exit } = await runShell([server.uri(), "--quiet", "a.js"], { files: { "a.js": script } });
  assert.equal(exit, 0, stderr);
  const commands = server.take().map(({ $db: _, ...command }) => command);
  const named = (name) => commands.filter((command) => name in command);

  await t.step(
    "the quorum, the write concern and the command's own options",
    () =>
      assert.deepEqual(named("createIndexes").map(({ createIndexes: _, ...fields }) => fields), [
        {
          indexes: [{ unique: true, name: "a_1", key: { a: 1 } }],
          comment: "why",
          maxTimeMS: 900,
          commitQuorum: "majority",
          writeConcern: { w: 2 },
        },
        { indexes: [{ name: "2024_1_name_1", key: { 2024: 1, name: 1 } }], commitQuorum: 0 },
        {
          indexes: [{ name: "b_1", key: { b: 1 } }],
          commitQuorum: "votingMembers",
          writeConcern: { w: "majority", wtimeout: 50 },
        },
      ]),
  );
  await t.step("a misspelt option and number-like keys draw warnings", () => {
    assert.match(stderr, /"uniqe" is not an index option/);
    assert.match(stderr, /number-like keys \("2024"\)/);
  });
  await t.step(
    "each form of createSearchIndex",
    () =>
      assert.deepEqual(named("createSearchIndexes").map(({ indexes }) => indexes), [
        [{ name: "default", definition: { mappings: {} } }],
        [{ name: "notes", definition: { mappings: {} } }],
        [{ name: "near", type: "vectorSearch", definition: { fields: [] } }],
        [{ name: "whole", type: "vectorSearch", definition: { fields: [] } }],
        [{ definition: {} }, { name: "two", definition: {} }],
      ]),
  );
  await t.step("search indexes are updated, dropped and listed", () => {
    assert.deepEqual([...named("updateSearchIndex"), ...named("dropSearchIndex")], [
      { updateSearchIndex: "a", name: "notes", definition: { mappings: { dynamic: true } } },
      { dropSearchIndex: "a", name: "notes" },
    ]);
    assert.deepEqual(named("aggregate").map(({ pipeline, comment }) => [pipeline, comment]), [
      [[{ $listSearchIndexes: {} }], undefined],
      [[{ $listSearchIndexes: { name: "notes" } }], "why"],
    ]);
    assert.equal(stdout, "default notes\n[ 'default', 'two' ]\n[ { name: 'notes', status: 'READY' } ]\n");
  });
});
