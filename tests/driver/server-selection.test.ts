import { MongoClient, ReadPreference } from "mongodb";
import { shortenServerSelection } from "../../src/driver/server-selection.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { waitFor } from "../support/wait.ts";

Deno.test("the short way picks the driver's own server, and leaves every doubt to the driver", async () => {
  await using server = await startMongod({ replicaSet: true });
  const options = { heartbeatFrequencyMS: 500 };
  await using direct = await MongoClient.connect(server.uri(), { ...options, directConnection: true });
  await using ofSet = await MongoClient.connect(server.uri(), { ...options, replicaSet: "rs0" });
  const brief = { serverSelectionTimeoutMS: 20, deprioritizedServers: new Set() };
  for (const client of [direct, ofSet]) {
    const { topology } = client;
    const chosen = await topology.selectServer(ReadPreference.primary, brief);
    const select = topology.selectServer.bind(topology);
    let asked = 0;
    topology.selectServer = (...args) => (asked++, select(...args));
    shortenServerSelection(client);
    await client.db().collection("a").insertOne({});
    await client.db().collection("a").findOne();
    assert.equal(await topology.selectServer(ReadPreference.primary, brief), chosen);
    assert.equal(asked, 0);
    assert.equal(await topology.selectServer(ReadPreference.nearest, brief), chosen);
    assert.equal(asked, 1);
  }
  await assert.rejects(ofSet.topology.selectServer(ReadPreference.secondary, brief), /timed out/);

  await server.kill();
  for (const { topology } of [direct, ofSet]) {
    await waitFor("the server to be missed", () => topology.description.servers.get(server.host).type === "Unknown");
    await assert.rejects(topology.selectServer(ReadPreference.primary, brief), { name: "MongoServerSelectionError" });
    topology.close();
    await assert.rejects(topology.selectServer(ReadPreference.primary, brief), { name: "MongoTopologyClosedError" });
  }
});
