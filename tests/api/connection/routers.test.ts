// One connection to two real mongos, of which the driver picks one anew for each command.
import { MongoClient } from "mongodb";
import { connect } from "../../../mod.ts";
import { numbered, startPrompt } from "../../faults/support.ts";
import { assert } from "../../support/assert.ts";
import { NO_MONGOS } from "../../support/cluster.ts";
import { serverAtLeast, startMongos } from "../../support/mongod.ts";
import { assertChecks, runShell } from "../../support/run.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { loginUri, startShop } from "../../support/shop-cluster.ts";
import { waitFor } from "../../support/wait.ts";

const ENDLESS = { $where: "while (true) sleep(50)" };

async function startTwoRouters(started) {
  const { mongos, client, flags } = await startShop(started, numbered(1000).map(({ _id }) => ({ _id, other: _id })));
  const { configDB } = (await client.db("admin").command({ getCmdLineOpts: 1 })).parsed.sharding;
  const routers = [mongos, started.use(await startMongos(configDB, flags))];
  const configs = started.use(new MongoClient(loginUri("root", { host: configDB.split("/")[1] }))).db("admin");
  return { routers, client, configs };
}

Deno.test("two mongos in one connection string", { ignore: NO_MONGOS }, async (t) => {
  await using started = new AsyncDisposableStack();
  const { routers, client, configs } = await startTwoRouters(started);
  const [asAnn, asRoot] = ["ann", "root"].map((user) => loginUri(user, ...routers));
  async function untilRunning(count, $match) {
    const pipeline = [{ $currentOp: { allUsers: true } }, { $match: { ns: "shop.a", ...$match } }];
    const find = () => client.db("admin").aggregate(pipeline).toArray();
    await waitFor(`${count} operations on the shards`, async () => (await find()).length === count, 30_000);
  }

  const reads = routers.map((router, at) =>
    started.use(new MongoClient(loginUri("ann", router), { appName: `reader${at}`, retryReads: false }))
      .db().collection("a").find(ENDLESS).toArray().catch((error) => error.codeName)
  );
  await untilRunning(4, { appName: /^reader/ });

  await t.step("show ops lists a plain user's work on both", async () => {
    const { stdout } = await runShell([asAnn, "--eval", "show ops"]);
    assert.deepEqual(stdout.match(/reader\d/g)?.sort(), ["reader0", "reader1"]);
  });

  await t.step("so does currentOp with $ownOps, and says what it leaves out", async () => {
    const code =
      "db.currentOp({ $ownOps: true, appName: /^reader/, ns: 'shop.a' }).inprog.map((op) => op.appName).sort()";
    const both = await runShell([asAnn, "--eval", code]);
    assert.equal(both.stdout, "[ 'reader0', 'reader1' ]\n");
    assert.match(both.stderr, /Those on the shards need the inprog privilege/);
    assert.equal((await runShell([loginUri("ann", routers[1]), "--eval", code])).stdout, "[ 'reader1' ]\n");
  });

  await assertChecks(t, [asAnn], {
    "the work of others stays refused": ["db.currentOp()", { codeName: "Unauthorized" }],
    "killOp goes to the mongos that has the opid": [
      `const { inprog } = db.currentOp({ $ownOps: true, appName: /^reader/, ns: "shop.a" });
       // Each mongos counts for itself, so the numbers may be the same by chance.
       const kill = ({ opid, appName }) => {
         try { return db.killOp(opid).ok } catch (error) {
           if (!/connect to one mongos alone/.test(error.message)) throw error;
           return connect(${
        JSON.stringify(routers.map((router) => loginUri("ann", router)))
      }[appName.at(-1)]).killOp(opid).ok;
         }
       };
       inprog.map(kill)`,
      "[ 1, 1 ]",
    ],
    "a transaction keeps to one of them": [
      `const session = db.getMongo().startSession(), { a } = session.getDatabase("shop");
       for (let round = 0; round < 4; round++) {
         session.withTransaction(() => [1, 900].forEach((_id) => a.updateOne({ _id }, { $inc: { paid: 1 } })));
       }
       db.a.distinct("_id", { paid: 4 }).sort()`,
      "[ 1, 900 ]",
    ],
  });
  await untilRunning(0, { appName: /^reader/ });
  assert.deepEqual(await Promise.all(reads), ["Interrupted", "Interrupted"]);

  await t.step("killOp of a write on a mongos ends it on the shards too", async () => {
    const write = started.use(new MongoClient(loginUri("ann", routers[0]), { appName: "writer" }))
      .db().collection("a").updateMany(ENDLESS, { $set: { late: 1 } }).catch((error) => error);
    await untilRunning(2, { appName: "writer" });
    const code = "db.killOp(db.currentOp({ $ownOps: true, appName: 'writer', op: 'update' }).inprog[0].opid).ok";
    const { stdout, stderr } = await runShell([loginUri("ann", routers[0]), "--eval", code]);
    assert.equal(stdout, "1\n", stderr);
    await untilRunning(0, { appName: "writer" });
    assert.ok(await write instanceof Error);
  });

  await t.step("an aborted write of the module ends on the shards", async () => {
    await using db = await connect(asAnn, { appName: "program" });
    const controller = new AbortController();
    const command = { update: "a", updates: [{ q: ENDLESS, u: { $set: { late: 1 } }, multi: true }] };
    const outcome = db.runCommand(command, { signal: controller.signal }).catch(({ name }) => name);
    await untilRunning(2, { appName: "program" });
    controller.abort();
    assert.equal(await outcome, "AbortError");
    await untilRunning(0, { appName: "program" });
  });

  await t.step("a named connection keeps its name on one of its mongos, where Ctrl+C ends a write", async () => {
    const folder = started.use(await scratchFolder());
    await Deno.mkdir(folder.join("dmsh"));
    const config = { formatVersion: 1, connections: { prod: { uri: asAnn, confirm: true } } };
    await Deno.writeTextFile(folder.join("dmsh/config.json"), JSON.stringify(config));
    await using prompt = await startPrompt(["@prod"], { env: { XDG_CONFIG_HOME: folder.path } });
    await prompt.send(`db.a.updateMany(${JSON.stringify(ENDLESS)}, { $set: { late: 1 } })`);
    await untilRunning(2, { appName: "dmsh", op: "update" });
    assert.match(await prompt.interrupt(), /MongoshInterruptedError/);
    await untilRunning(0, { appName: "dmsh", op: "update" });
    await prompt.run(`db = connect("${loginUri("ann", routers[1])}")`);
    await prompt.terminal.shows("@prod [direct: mongos] shop>");
    await prompt.send("db.a.drop()");
    await prompt.terminal.shows("@prod: really drop the collection shop.a (1,000 documents)?");
  });

  // The shards of 8.0.23 can abort in ReshardingOplogFetcher when a resharding lasts, as on a slow machine.
  if (await serverAtLeast("8.0") && !await serverAtLeast("8.1")) return;
  await t.step("a resharding under way is shown, and can be aborted or committed", async () => {
    const hold = (mode) =>
      configs.command({ configureFailPoint: "reshardingPauseCoordinatorBeforeBlockingWrites", mode });
    const config = client.db("config");
    await configs.command({ setParameter: 1, reshardingMinimumOperationDurationMillis: 0 });
    async function reshard(method) {
      await hold("alwaysOn");
      const code = 'sh.reshardCollection("shop.a", { other: 1 }, false, { numInitialChunks: 2 }).ok';
      const outcome = runShell([asRoot, "--eval", code]);
      await waitFor("the resharding", () => config.collection("reshardingOperations").findOne({ state: "applying" }));
      const { stdout } = await runShell([asRoot, "--eval", `show ops; sh.${method}("shop.a").ok`]);
      assert.match(stdout, / reshardCollection +shop\.a +shardB recipient: [a-z-]+\b.*\n[^]*^1\n$/m);
      assert.match(stdout, / ReshardCollectionCoordinator +shop\.a\b/);
      await hold("off");
      const { exit, stderr } = await outcome;
      return { exit, stderr, key: (await config.collection("collections").findOne({ _id: "shop.a" })).key };
    }
    const aborted = await reshard("abortReshardCollection");
    assert.deepEqual([aborted.exit, aborted.key], [1, { _id: 1 }]);
    const reason = await serverAtLeast("8.3") ? "resharding aborted by user" : "aborted";
    assert.equal(aborted.stderr.split("\n")[0], `MongoServerError: ${reason}`);
    assert.deepEqual(await reshard("commitReshardCollection"), { exit: 0, stderr: "", key: { other: 1 } });
  });
});
