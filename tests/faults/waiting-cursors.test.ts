import { MongoClient } from "mongodb";
import { NEXT_BATCH } from "../../src/api/api-object.ts";
import { openApi } from "../api/mongo-support.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { waitFor } from "../support/wait.ts";

const OPENERS = {
  "a change stream": (log) => log.watch([], { maxAwaitTimeMS: 100 }),
  "a tailable cursor": (log) => log.find().tailable({ awaitData: true }).maxAwaitTimeMS(100),
};

Deno.test("Ctrl+C closes a cursor that waits, even if the server answers the read first", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await using client = new MongoClient(server.uri());
  await (await client.db().createCollection("log", { capped: true, size: 4096 })).insertOne({});
  async function count(match = {}) {
    const $match = { ns: "test.log", ...match };
    return (await client.db("admin").aggregate([{ $currentOp: { idleCursors: true } }, { $match }]).toArray()).length;
  }

  for (const [name, open] of Object.entries(OPENERS)) {
    await t.step(name, async () => {
      await using api = await openApi(server.uri(), { appName: name });
      const cursor = await open(api.mongo.getCollection("test.log"));
      const stopped = assert.rejects(async () => {
        for (let read = 0;;) read += (await cursor[NEXT_BATCH](read)).count;
      }, { name: "MongoshInterruptedError" });
      await waitFor("the read", () => count({ op: "getmore" }));
      // The goodbye needs a socket of its own.
      const data = { failCommands: ["hello", "isMaster"], appName: name, blockConnection: true, blockTimeMS: 500 };
      await client.db("admin").command({ configureFailPoint: "failCommand", mode: "alwaysOn", data });
      api.connection.beginStop();
      await stopped;
      await waitFor("the cursor's end", async () => await count() === 0);
    });
  }
});
