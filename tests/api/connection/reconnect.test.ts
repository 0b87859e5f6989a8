import { MongoClient } from "mongodb";
import { assert } from "../../support/assert.ts";
import { REPLICA_SET, startMongod } from "../../support/mongod.ts";
import { startTerminal } from "../../support/terminal.ts";

for (const replicaSet of [false, true]) {
  Deno.test(`the next command works when ${replicaSet ? "a replica set" : "a server"} returns`, async () => {
    await using server = await startMongod({ replicaSet });
    {
      await using client = new MongoClient(server.uri(), { directConnection: true });
      await client.db("shop").command({ createUser: "ann", pwd: "hunter2", roles: [], writeConcern: { j: true } });
    }
    // One logs in at the start, and the other at the prompt.
    const args = replicaSet ? [`${server.uri("shop")}?replicaSet=${REPLICA_SET}`, "-u", "ann"] : [server.uri("shop")];
    await using terminal = await startTerminal([...args, "--quiet"], { env: { DMSH_PASSWORD: "hunter2" } });
    async function run(code, wanted) {
      await terminal.shows(/shop>$/);
      await terminal.enter(code);
      return await terminal.sees(wanted);
    }
    const login = "db.runCommand('connectionStatus').authInfo.authenticatedUsers[0].user";
    const works = async (n) => {
      const code = `kept.insertOne({}, { writeConcern: { j: true } }); print(${login}, kept.countDocuments())`;
      assert.match(await run(code, /ann \d|Mongo\w+Error.*\n/), new RegExp(`ann ${n}$`));
    };
    await run(`${replicaSet ? "" : "db.auth('ann', 'hunter2'); "}const kept = db.orders; 6 * 7`, "42");
    await works(1);

    await server.kill();
    if (!replicaSet) await run("kept.findOne()", /Mongo\w+Error/);
    await server.restart();
    await works(2);

    if (replicaSet) return;
    // With no command in between to tell the shell that it was gone.
    await server.restart();
    await works(3);
  });
}
