import { inspect } from "node:util";
import { SCOPE } from "../../../src/api/api-object.ts";
import { toConnectionString, withoutSecrets, withRememberedSecrets } from "../../../src/api/connecting/address.ts";
import { openClient } from "../../../src/api/connecting/open.ts";
import { openMongo } from "../../../src/api/mongo/open-mongo.ts";
import { openApi } from "../mongo-support.ts";
import { assert } from "../../support/assert.ts";
import { freePort, startMongod } from "../../support/mongod.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { startWireServer } from "../../support/wire-server.ts";
import { clientOf, loginOf, targetOf } from "./command-line.ts";
import { lookupOf, startDns, startSocksProxy } from "./mocks.ts";

const PASSWORD = "p@ss%41 #é/ü:?";
/** So long that a test would never end, were the failure not reported at once. */
const PATIENT = "serverSelectionTimeoutMS=3600000";

function hasIpv6(): boolean {
  try {
    Deno.listen({ hostname: "::1", port: 0 }).close();
    return true;
  } catch {
    return false;
  }
}

Deno.test("connecting to a real server", async (t) => {
  await using folder = await scratchFolder();
  const socket = folder.join("m.sock");
  const addresses = ["127.0.0.1", socket, ...hasIpv6() ? ["::1"] : []];
  await using server = await startMongod({ replicaSet: true, flags: ["--ipv6", "--bind_ip", addresses.join()] });
  await using admin = await clientOf(server.host);
  await admin.db("admin").command({ createUser: "ann", pwd: PASSWORD, roles: [] });
  await admin.db("shop").command({ createUser: "old", pwd: PASSWORD, roles: [], mechanisms: ["SCRAM-SHA-1"] });
  const login = ["-u", "ann", "-p", PASSWORD];
  const userInfo = `ann:${encodeURIComponent(PASSWORD)}`;

  await t.step("an odd password works from every source, with both SCRAMs", async () => {
    for (const mechanism of ["SCRAM-SHA-1", "SCRAM-SHA-256"]) {
      const line = [server.host, "--authenticationMechanism", mechanism];
      assert.equal(await loginOf(clientOf([...line, ...login])), "ann@admin");
    }
    assert.equal(await loginOf(clientOf(`mongodb://${userInfo}@${server.host}`)), "ann@admin");
    assert.equal(
      await loginOf(clientOf(`${server.host}/shop -u old`, { env: { DMSH_PASSWORD: PASSWORD } })),
      "old@shop",
    );
    const askPassword = () => Promise.resolve(PASSWORD);
    assert.equal(
      await loginOf(clientOf(`${server.host} -u old --authenticationDatabase shop`, { askPassword })),
      "old@shop",
    );
  });

  await t.step("the shown URI logs in again, also to another database", async () => {
    const known = await targetOf([`${server.host}/shop`, "-u", "old", "-p", PASSWORD]);
    const uri = toConnectionString(withoutSecrets(known.uri).replace("/shop", "/hr"));
    assert.equal(await loginOf(openClient(withRememberedSecrets(uri, [known]))), "old@shop");
  });

  await t.step("a failed login says where the user was looked for, and holds no password", async () => {
    const error = await clientOf([`${server.host}/shop`, ...login]).catch((error) => error);
    assert.deepEqual([error.name, error.code, error.codeName], ["MongoServerError", 18, "AuthenticationFailed"]);
    assert.match(error.message, /^Authentication failed\.\nThe login failed.*"shop".*--authenticationDatabase/);
    assert.doesNotMatch(inspect(error, { depth: 9 }), /p(@|%40)ss/);
  });

  await t.step("a Unix socket, as a path and in a URI", async () => {
    for (const address of [[socket], ["--host", socket], [`mongodb://${encodeURIComponent(socket)}`]]) {
      assert.equal(await loginOf(clientOf([...address, ...login])), "ann@admin");
    }
  });

  await t.step({
    name: "IPv6",
    ignore: !hasIpv6(),
    async fn() {
      assert.equal(await loginOf(clientOf([`[::1]:${server.port}`, ...login])), "ann@admin");
      assert.equal(await loginOf(clientOf(["--host", "::1", "--port", `${server.port}`, ...login])), "ann@admin");
    },
  });

  await t.step("a seed list gets past a seed that is down", async () => {
    assert.equal(
      await loginOf(clientOf(["--host", `rs0/127.0.0.1:${freePort()},${server.host}`, ...login])),
      "ann@admin",
    );
    await assert.rejects(clientOf(`mongodb://${server.host}/?replicaSet=other&serverSelectionTimeoutMS=1500`), {
      name: "MongoServerSelectionError",
      message: /Check replicaSet|no answer/,
    });
  });

  for (const name of ["zlib", "zstd", "snappy"]) {
    await t.step(`${name} compression`, async () => {
      await using client = await clientOf(`${server.uri()}?compressors=${name}`);
      const text = "squeeze é ".repeat(20_000);
      await client.db().collection(name).insertOne({ text });
      assert.equal((await client.db().collection(name).findOne()).text, text);
      const { compression } = (await admin.db().command({ serverStatus: 1 })).network;
      assert.ok(compression[name].decompressor.bytesOut > text.length);
    });
  }

  await t.step("the Stable API", async () => {
    await using strict = await clientOf(`${server.host} --apiVersion 1 --apiStrict --apiDeprecationErrors`);
    await assert.rejects(strict.db().command({ serverStatus: 1 }), { codeName: "APIStrictError" });
    await using lax = await clientOf(`${server.host} --apiVersion 1`);
    assert.equal((await lax.db().command({ serverStatus: 1 })).ok, 1);
    await assert.rejects(clientOf(`${server.host} --apiVersion 9`), { name: "MongoParseError" });
  });

  await t.step("a probe costs two connections", async () => {
    await using probe = await clientOf(`${server.uri()}?appName=probe`);
    await probe.db().command({ ping: 1 });
    const stages = [{ $currentOp: { idleConnections: true } }, { $match: { appName: "probe" } }];
    assert.equal((await admin.db("admin").aggregate(stages).toArray()).length, 2);
  });

  await t.step("mongodb+srv takes its hosts and options from DNS", async () => {
    const host = "node.dmsh.test";
    await using _dns = await startDns("cluster.dmsh.test", { host, port: server.port, txt: "authSource=admin" });
    const options = { lookup: lookupOf(host) };
    assert.equal(
      await loginOf(clientOf(`mongodb+srv://${userInfo}@cluster.dmsh.test/shop?tls=false`, { options })),
      "ann@admin",
    );
    await using api = await openApi(`mongodb+srv://${userInfo}@cluster.dmsh.test/shop?tls=false`, options);
    const other = await openMongo(api.connection.context, api.mongo.getURI().replace("/shop", "/hr"));
    assert.equal(await loginOf(other[SCOPE].connection.client), "ann@admin");
    await assert.rejects(clientOf("mongodb+srv://typo.dmsh.test", { options }), {
      code: "ENOTFOUND",
      message: /DNS.*SRV/,
    });
  });

  await t.step("SOCKS5, with a login, leaves the name to the proxy", async () => {
    await using proxy = await startSocksProxy(server.port);
    const uri = `mongodb://${userInfo}@inside.dmsh.test:7/?${proxy.options}`;
    const options = { lookup: lookupOf() };
    assert.equal(await loginOf(clientOf(uri, { options })), "ann@admin");
    assert.deepEqual([...proxy.destinations], ["inside.dmsh.test:7"]);
    await assert.rejects(clientOf(`${uri}x&${PATIENT}`, { options }), {
      name: "MongoNetworkError",
      message: /SOCKS5 proxy/,
    });
  });

  await t.step("TLS to a server that has none", async () => {
    await assert.rejects(clientOf(`${server.host} --tls`), {
      name: "MongoServerSelectionError",
      message: /leave out --tls/,
    });
  });
});

Deno.test("a hopeless connection fails at once, and names the step", async () => {
  await using folder = await scratchFolder();
  const options = { lookup: lookupOf() };
  const cases = {
    [`127.0.0.1:${freePort()}`]: /ECONNREFUSED.*\nThe TCP connection was refused/,
    [`127.0.0.1:${freePort()},127.0.0.1:${freePort()}`]: /ECONNREFUSED/,
    [encodeURIComponent(folder.join("none.sock"))]: /ENOENT.*\n.*nothing listens/,
    "typo.dmsh.test": /ENOTFOUND typo.dmsh.test\nThe DNS lookup failed/,
  };
  for (const [hosts, message] of Object.entries(cases)) {
    await assert.rejects(clientOf(`mongodb://${hosts}/?${PATIENT}`, { options }), {
      name: "MongoNetworkError",
      message,
    });
  }
  await using seed = await startWireServer({ role: "mongod", hello: { setName: "rs", hosts: ["inside.dmsh.test:7"] } });
  await assert.rejects(
    clientOf(`${seed.uri()}?replicaSet=rs&${PATIENT}`, { options }),
    /inside.*\n.*directConnection=true/,
  );
});

Deno.test("a server that never answers is a TCP fault", async () => {
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  await assert.rejects(
    clientOf(`mongodb://127.0.0.1:${silent.addr.port}/?serverSelectionTimeoutMS=100&connectTimeoutMS=200`),
    {
      name: "MongoServerSelectionError",
      message: /no answer over TCP/,
    },
  );
});
