import { MongoClient } from "mongodb";
import { SCOPE } from "../../../src/api/api-object.ts";
import { judgeCommand } from "../../../src/protocol/command-effects.ts";
import { callMayWrite, METHOD_TABLE, nameMayWrite } from "../../../src/catalog/methods/table.ts";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { runChecks } from "../../support/run.ts";
import { openApi } from "../mongo-support.ts";

Deno.test("a command is judged as the server will read it", () => {
  const cases = [
    [{ find: "a" }, "reads"],
    [{ abortTransaction: 1 }, "session"],
    [{ findandmodify: "a" }, "writes"],
    [{ createIndexes: "a" }, "schema"],
    [{ renameCollection: "a.b", dropTarget: false }, "schema"],
    [{ renameCollection: "a.b", dropTarget: 1 }, "destroys"],
    [{ aggregate: "a", pipeline: [{ $match: { $out: 1 } }] }, "reads"],
    [{ aggregate: "a", pipeline: [new Map([["$merge", "b"]])] }, "writes"],
    [{ aggregate: "a", pipeline: [{ toBSON: () => ({ $out: "b" }) }] }, "destroys"],
    [{ mapReduce: "a", out: { inline: 1 } }, "reads"],
    [{ mapReduce: "a", out: "inline" }, "destroys"],
    [{ profile: -1, comment: "x" }, "reads"],
    [{ profile: -1, slowms: 1 }, "administers"],
    [{ find: undefined, drop: "a" }, "administers"],
    [{ find: "a", toBSON: () => ({ drop: "a" }) }, "destroys"],
    [{ commandOfTomorrow: 1 }, "administers"],
    [{ constructor: 1 }, "administers"],
    [{}, "administers"],
  ];
  for (const [command, effect] of cases) assert.equal(judgeCommand(command).effect, effect, Deno.inspect(command));
});

Deno.test("the method table says which names can write", () => {
  const writing = ["insertOne", "update", "runCommand", "adminCommand", "mapReduce", "aggregate", "execute", "add"];
  assert.deepEqual(writing.filter((name) => !nameMayWrite(name)), []);
  assert.deepEqual(["find", "forEach", "stats", "push", "constructor"].filter((name) => nameMayWrite(name)), []);
  assert.equal(nameMayWrite("aggregate", false), false);
  assert.equal(callMayWrite("Collection", "aggregate", [[], { out: "b" }]), true);
});

Deno.test("guards", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await using client = await MongoClient.connect(server.uri());
  const stored = client.db().collection("orders");

  await t.step("each method that the table calls read-only gets past --readOnly", async () => {
    await stored.insertOne({});
    const examples = Object.entries(METHOD_TABLE).flatMap(([className, { methods }]) =>
      Object.entries(methods).filter(([name]) => !callMayWrite(className, name, [])).map(([, { example }]) => example)
    ).filter((example) =>
      /^(db|rs|sh)\./.test(example) && !/watch|tailable|auth|close|passwordPrompt|execute/.test(example)
    );
    assert.ok(examples.length > 120);
    const results = await runChecks([server.uri(), "--readOnly"], Object.fromEntries(examples.map((x) => [x, x])));
    assert.deepEqual(examples.filter((example) => /read-only/.test(results[example].error?.message)), []);
  });

  await t.step("a question holds no socket, and is asked once for a call", async () => {
    await using api = await openApi(server.uri(), { maxPoolSize: 1 });
    const asked = [];
    let answer = () => Promise.resolve();
    api.mongo[SCOPE].context.confirm = (action) => (asked.push(action), answer());
    const orders = api.mongo.getCollection("test.orders");
    assert.equal((await orders.updateMany({}, { $set: { seen: 1 } })).modifiedCount, 1);
    assert.deepEqual(asked.splice(0), ["update everything in test.orders (1 document)"]);

    const writes = [{ insertOne: { document: {} } }, { deleteMany: { filter: {} } }];
    answer = () => Promise.reject(new Error("No"));
    await assert.rejects(orders.bulkWrite(writes), /No/);
    await assert.rejects(orders.drop(), /No/);
    assert.equal(await stored.countDocuments(), 1);
    answer = () => Promise.resolve();
    assert.equal((await orders.bulkWrite(writes)).deletedCount, 2);
    assert.equal(asked.length, 3);
  });
});
