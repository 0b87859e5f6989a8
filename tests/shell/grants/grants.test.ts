// The rules alone. Nothing here connects, and the hosts are only text.
import { hostname } from "node:os";
import { requireEncryptionAccess } from "../../../src/shell/grants/encryption.ts";
import { permissionsFromEnvironment } from "../../../src/shell/grants/flags.ts";
import { Grants } from "../../../src/shell/grants/grants.ts";
import { assert } from "../../support/assert.ts";
import { scratchFolder } from "../../support/scratch.ts";

function grantsOf(flags = "", context = {}) {
  return new Grants(permissionsFromEnvironment({ DMSH_ALLOW: flags }), { scriptPaths: [], ...context });
}

/** The flag that a refusal names, or "granted". */
const verdict = (check: Promise<void>) =>
  check.then(
    () => "granted",
    (error) => /run again with (.*)/.exec(error.message)?.[1].replace(" (--allow-all)", "") ?? error.name,
  );

Deno.test("the Worker gets the defaults, and what the flags add", async () => {
  await using folder = await scratchFolder({ "job.js": "" });
  const scriptPaths = [folder.join("job.js"), "-", "/dev/stdin"];
  const { sys } = grantsOf().workerPermissions([]);
  assert.ok(sys.includes("hostname") && !sys.some((kind) => /^set|inspector/.test(kind)));
  const nothing = { write: false, net: false, import: false, run: false, ffi: false, env: ["TZ"], sys };
  assert.deepEqual(grantsOf("", { scriptPaths }).workerPermissions(["/own"]), {
    ...nothing,
    read: [Deno.cwd(), folder.path, "/own"],
  });
  assert.deepEqual(
    grantsOf(`--allow-read --allow-write=${folder.path} --allow-net=a:1 --allow-run=git --deny-env`).workerPermissions(
      [],
    ),
    {
      ...nothing,
      ...{ read: "inherit", write: [folder.path], net: ["a:1"], import: ["a:1"], run: ["git"], env: false },
    },
  );
  assert.deepEqual(new Set(Object.values(grantsOf("-A").workerPermissions([]))), new Set(["inherit"]));
  const { net, import: sources } = grantsOf("--allow-import=a.test").workerPermissions([]);
  assert.deepEqual([net, sources], [false, ["a.test"]]);
  assert.equal(grantsOf("-A --deny-env").workerPermissions([]).env, false);
});

Deno.test("a path is judged by where it leads", async () => {
  await using root = await scratchFolder({ "in/a": "", "inner/a": "", "out/deep/a": "" });
  for (
    const [link, to] of [["in/away", "../out/deep"], ["in/dangling", "../out/new"], ["in/loop", "loop"], [
      "alias",
      "in",
    ]]
  ) {
    await Deno.symlink(to, root.join(link));
  }
  const grants = grantsOf(`--allow-read=${root.join("alias")} --allow-write=${root.join("in")}`);
  const cases = {
    "in/a": "granted",
    "in/new/file": "granted",
    "alias/a": "granted",
    "in/loop": "granted",
    "inner/a": "inner/a",
    "in/../out": "out",
    "in/away/a": "out/deep/a",
    "in/away/../x": "out/x",
    "in/dangling": "out/new",
  };
  for (const kind of ["read", "write"] as const) {
    for (const [path, needed] of Object.entries(cases)) {
      const expected = needed === "granted" ? needed : `--allow-${kind}=${root.join(needed)}`;
      assert.equal(await verdict(grants.require(kind, `${root.path}/${path}`)), expected, path);
    }
  }
  assert.equal(
    await verdict(grants.require("read", root.join("it's, \x1b"))),
    `--allow-read='${root.path}/it'\\''s,, \\u{1b}'`,
  );
  assert.equal(await verdict(grantsOf("--allow-read").require("read", "/proc/self/environ")), "-A");
});

Deno.test("--allow-net takes hosts, ports, domains and subnets", async () => {
  const grants = grantsOf("--allow-net=a.test,b.test:5,*.c.test,192.0.2.0/25,[2001:db8::1]:5,:7");
  for (
    const address of [
      "A.test:1",
      "a.test.:2",
      "b.test:5",
      "x.y.c.test:1",
      "*.c.test",
      "192.0.2.127:1",
      "[2001:db8:0::1]:5",
      "127.0.0.1:7",
    ]
  ) {
    assert.equal(await verdict(grants.require("net", address)), "granted", address);
  }
  for (
    const address of [
      "x.a.test:1",
      "*.a.test",
      "b.test:6",
      "xc.test:1",
      "192.0.2.128:1",
      "localhost:8",
      "a.test@d.test:1",
      "*",
    ]
  ) {
    assert.match(await verdict(grants.require("net", address)), /^--allow-net/, address);
  }
});

Deno.test("the Worker gets each address in a spelling that Deno takes", () => {
  const netOf = (list) => grantsOf(`--allow-net=${list}`).workerPermissions([]).net;
  assert.deepEqual(
    netOf("*.München.test:5,192.0.2.1.,[2001:db8::1]:5,192.0.2.0/25"),
    ["*.xn--mnchen-3ya.test:5", "192.0.2.1", "[2001:db8::1]:5", "192.0.2.0/25"],
  );
  assert.deepEqual(netOf(":7"), ["localhost:7", "127.0.0.1:7", "[::1]:7", "0.0.0.0:7"]);
  assert.throws(() => netOf("a..test"), /takes hosts/);
});

Deno.test("a Unix socket is granted by a path that leads through a link", async () => {
  await using root = await scratchFolder({ "run/.keep": "" });
  await Deno.symlink("run", root.join("link"));
  const grants = grantsOf(`--allow-net=unix:${root.join("link/m.sock")}`);
  const connect = (path) =>
    verdict(grants.requireConnection({ uri: `mongodb://${encodeURIComponent(root.join(path))}`, options: {} }));
  assert.deepEqual(
    await Promise.all(["link/m.sock", "run/m.sock", "link/n.sock"].map(connect)),
    ["granted", "granted", `--allow-net=unix:${root.join("run/n.sock")}`],
  );
});

Deno.test("the user is asked one thing at a time, and a yes is remembered", async () => {
  const asked: string[] = [];
  let open = 0;
  const ask = async (question) => {
    asked.push(question);
    assert.equal(++open, 1);
    await new Promise((resolve) => setTimeout(resolve));
    open--;
    return question.includes("git");
  };
  const grants = grantsOf("", { ask });
  const run = (program) => verdict(grants.require("run", program));
  assert.deepEqual(await Promise.all(["git", "make", "git"].map(run)), ["granted", "--allow-run=make", "granted"]);
  assert.deepEqual([await run("git"), await run("make"), asked.length], ["granted", "--allow-run=make", 3]);
  assert.match(asked[0], /run "git".*--allow-run=git/);
});

Deno.test("a script may connect to the named server, however it is spelled, and to its members", async () => {
  const grants = grantsOf();
  grants.allowServer("mongodb://ann:pw@127.0.0.1/shop");
  grants.allowMembers(["Two.test:27017", "/run/dmsh-test/m.sock"]);
  const connect = (hosts) => verdict(grants.requireConnection({ uri: `mongodb://${hosts}/x`, options: {} }));
  for (
    const hosts of [
      "LOCALHOST",
      "127.0.0.1:27017",
      "[::1]",
      "[0:0::1]",
      hostname(),
      "bob:pw@localhost,two.test.",
      "%2Frun%2Fdmsh-test%2Fm.sock",
    ]
  ) {
    assert.equal(await connect(hosts), "granted", hosts);
  }
  assert.equal(await connect("localhost:5"), "--allow-net=localhost:5");
  assert.equal(await connect("localhost,three.test"), "--allow-net=three.test:27017");
  assert.equal(await connect("localhost:27017@three.test"), "--allow-net=three.test:27017");
  assert.equal(await connect("%2Fdmsh-test%2Fother.sock"), "--allow-net=unix:/dmsh-test/other.sock");
});

Deno.test("every option that reaches further needs its own grant", async () => {
  const named = "mongodb://db.test/";
  const local = { kmsProviders: { local: { key: "k" } }, keyVaultNamespace: "a.b" };
  const explicit = { ...local, bypassAutoEncryption: true };
  const cases: [string | object, string][] = [
    [
      "w=1&READPREFERENCE=nearest&compressors=zlib,snappy&tls=true&tlsInsecure=true&authMechanism=SCRAM-SHA-1",
      "granted",
    ],
    [{ serverApi: { version: "1" }, ca: "text", proxyHost: undefined }, "granted"],
    ["tlsCAFile=deno.json", "granted"],
    ["tlsCAFile=/x/a", "--allow-read=/x/a"],
    ["TLSCRLFILE=/x/a", "--allow-read=/x/a"],
    [{ tlscertificatekeyfile: "/x/a" }, "--allow-read=/x/a"],
    [Object.create({ tlsCAFile: "/x/a" }), "--allow-read=/x/a"],
    ["proxyHost=p.test", "--allow-net=p.test:1080"],
    [{ proxyHost: "p.test", proxyPort: 9 }, "--allow-net=p.test:9"],
    ...["GSSAPI", "MONGODB-AWS", "aws", "MONGODB-OIDC"].map((name) => [`authMechanism=${name}`, "-A"]),
    ["authMechanismProperties=ENVIRONMENT:k8s", "-A"],
    [{ authMechanismProperties: { ALLOWED_HOSTS: ["*"] } }, "-A"],
    ...["mongodbLogPath=stdout", "srvServiceName=x", "localAddress=a"].map((
      option,
    ) => [option, /^(-A|MongoParseError)$/]),
    [{ zstdLibrary: "addon" }, "-A"],
    ["nonsense=1", "MongoParseError"],
    [{ autoEncryption: explicit }, "granted"],
    [{ autoEncryption: local }, "--allow-run=mongocryptd"],
    [{ autoEncryption: { ...local, extraOptions: { mongocryptdBypassSpawn: true } } }, "--allow-net=localhost:27020"],
    [
      { autoEncryption: { ...explicit, extraOptions: { mongocryptdURI: "mongodb://c.test:1" } } },
      "--allow-net=c.test:1",
    ],
    ...["cryptSharedLibPath", "cryptSharedLibSearchPaths", "mongocryptdSpawnPath", "mongocryptdSpawnArgs"]
      .map((name) => [{ autoEncryption: { ...explicit, extraOptions: { [name]: "x" } } }, "-A"]),
  ];
  for (const [given, expected] of cases) {
    const target = typeof given === "string"
      ? { uri: `${named}?${given}`, options: {} }
      : { uri: named, options: given };
    const grants = grantsOf();
    grants.allowServer(named);
    const flag = await verdict(grants.requireConnection(target));
    if (typeof expected !== "string") assert.match(flag, expected);
    else assert.equal(flag, expected, Deno.inspect(given));
    if (!flag.startsWith("-")) continue;
    // The flag that a refusal names is one that works.
    const widened = grantsOf(flag);
    widened.allowServer(named);
    assert.equal(await verdict(widened.requireConnection(target)), "granted", flag);
  }
});

Deno.test("the user's own files, proxy and mechanism are granted for the named server only", async () => {
  const options = "tlsCAFile=/x/ca&proxyHost=p.test&proxyPort=9&authMechanism=MONGODB-AWS";
  const grants = grantsOf("--allow-net=other.test");
  grants.allowServer(`mongodb://id:secret@db.test/?${options}`);
  const connect = (uri) => verdict(grants.requireConnection({ uri, options: {} }));
  assert.equal(await connect(`mongodb://id@db.test/hr?${options}`), "granted");
  assert.equal(await connect(`mongodb://db.test/hr?${options}`), "-A");
  assert.equal(await connect(`mongodb://id@db.test,other.test/?${options}`), "--allow-read=/x/ca");
  assert.equal(await connect("mongodb://db.test/?proxyHost=p.test&proxyPort=8"), "--allow-net=p.test:8");
  assert.equal(await connect("mongodb://db.test/?tlsCRLFile=/x/ca"), "--allow-read=/x/ca");
});

Deno.test("another mongodb+srv name needs its whole domain", async () => {
  const connect = (grants, name) => verdict(grants.requireConnection({ uri: `mongodb+srv://${name}/`, options: {} }));
  const grants = grantsOf("--allow-net=b.db.test");
  grants.allowServer("mongodb+srv://a.db.test");
  assert.equal(await connect(grants, "A.db.test"), "granted");
  assert.equal(await connect(grants, "b.db.test"), "--allow-net='*.db.test'");
  assert.equal(await connect(grantsOf("--allow-net=*.db.test"), "b.db.test"), "granted");
});

Deno.test("encryption needs grants for all but a local master key", async () => {
  const aws = { accessKeyId: "id", secretAccessKey: "secret" };
  const cases = [
    [{ kmsProviders: { "local:two": { key: "k" } }, provider: "local" }, "granted"],
    [{ kmsProviders: { aws } }, "--allow-net"],
    [{ kmsProviders: { aws: {} } }, "-A"],
    [{ masterKey: { keyVaultEndpoint: "https://v.test/" } }, "--allow-net=v.test:443"],
    [{ tlsOptions: { kmip: { tlsCAFile: "/x/a" } } }, "--allow-read=/x/a"],
    [{ proxyOptions: { proxyHost: "p.test" } }, "--allow-net=p.test:1080"],
    [{ novelty: 1 }, "-A"],
  ];
  for (const [options, flag] of cases) assert.equal(await verdict(requireEncryptionAccess(grantsOf(), options)), flag);
});
