import { parseCommandLine } from "../../src/cli/flags/parse.ts";
import { FLAGS } from "../../src/cli/flags/catalog.ts";
import { USAGE } from "../../src/cli/flags/usage.ts";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";
import { PROJECT, runCommand } from "../support/run.ts";

const parse = (line: string | string[], env = {}) =>
  parseCommandLine(Array.isArray(line) ? line : line.split(" "), env);

Deno.test("an empty command line has the defaults", () => {
  const { deepInspect, escapeFormulas, evals, files, permissions, connection, secrets, redactedArgs, ...rest } = parse(
    [],
  );
  assert.deepEqual([deepInspect, escapeFormulas], [true, true]);
  assert.deepEqual([evals, files, secrets, redactedArgs, permissions, connection], [[], [], [], [], {}, {}]);
  assert.deepEqual(Object.values(rest).flat().filter(Boolean), []);
});

Deno.test("flags are read in each of their spellings", () => {
  const cases: [string | string[], object][] = [
    ["-h --version --build-info", { help: true, version: true, buildInfo: true }],
    ["--nodb --norc --quiet --verbose --shell --bail", {
      nodb: true,
      norc: true,
      verbose: true,
      shell: true,
      bail: true,
    }],
    ["--readOnly", { readOnly: true }],
    ["--read-only", { readOnly: true }],
    ["--quiet=false", { quiet: false }],
    ["--quiet false", { quiet: false, connection: {} }],
    ["--deepInspect=false", { deepInspect: false }],
    ["--deep-inspect=false", { deepInspect: false }],
    ["--no-escape-formulas", { escapeFormulas: false }],
    ["--json", { json: "canonical" }],
    ["--json=relaxed", { json: "relaxed" }],
    ["--json relaxed", { json: "relaxed", connection: {} }],
    ["--json shop", { json: "canonical", connection: { address: "shop" } }],
    [["--format", "csv", "--fields", "a, b.c", "--fields=d"], { format: "csv", fields: ["a", "b.c", "d"] }],
    ["--encoding latin1", { encoding: "latin1" }],
    ["--local shop", { local: {}, connection: { address: "shop" } }],
    ["--local=data", { local: { directory: "data" } }],
    [["--eval", "-1", "--eval=a = 1", "--eval", "--n", "--eval", "", "--eval", "-f(2)"], {
      evals: ["-1", "a = 1", "--n", "", "-f(2)"],
    }],
    ["-uann -p=x", { connection: { username: "ann", password: "x" } }],
    ["-u ann -p -odd", { connection: { username: "ann", password: "-odd" } }],
    ["-u ann -p -hard", { help: false, connection: { username: "ann", password: "-hard" } }],
    ["-u ann -p --quiet", { quiet: true, connection: { username: "ann", password: "" } }],
    ["-p -u ann", { connection: { username: "ann", password: "" } }],
    ["--port 1 --port 2 --retryWrites=false", { connection: { port: "2", retryWrites: false } }],
    ["--ssl --sslCAFile ca.pem --ipv6", { connection: { tls: true, tlsCAFile: "ca.pem" } }],
    ["--nodb --port 1", { warnings: ["Warning: --port has no effect with --nodb"] }],
    ["--format jsonl --fields a", {
      warnings: ["Warning: --fields has no effect without --format csv or table. A projection leaves out fields"],
    }],
    ["--format csv --fields a --eval 1", { warnings: [] }],
    ["--fields a", { warnings: [] }],
    ["--oidcDumpTokens", { connection: { oidcDumpTokens: "redacted" } }],
  ];
  for (const [line, expected] of cases) {
    const invocation = parse(line);
    for (const [name, value] of Object.entries(expected)) assert.deepEqual(invocation[name], value, `${line}: ${name}`);
  }
});

Deno.test("the address is told from the scripts", () => {
  const cases: [string, string | undefined, string[]][] = [
    ["shop a.js tool", "shop", ["a.js", "tool"]],
    ["a.js tool", undefined, ["a.js", "tool"]],
    ["a.mongodb b.ts", undefined, ["a.mongodb", "b.ts"]],
    ["./tool", undefined, ["./tool"]],
    ["-", undefined, ["-"]],
    ["--nodb tool", undefined, ["tool"]],
    ["mongodb://host/?appName=a.js", "mongodb://host/?appName=a.js", []],
    ["/run/m.sock/shop -f - --file b", "/run/m.sock/shop", ["-", "b"]],
    ["shop -- --odd.js", "shop", ["--odd.js"]],
  ];
  for (const [line, address, files] of cases) {
    assert.deepEqual([parse(line).connection.address, parse(line).files], [address, files], line);
  }
});

Deno.test("a flag that cannot take effect is refused, with the reason", () => {
  const cases: [string, RegExp][] = [
    ["--nope", /unrecognized option: --nope/],
    ["-x", /unrecognized option: -x/],
    ["--constructor", /unrecognized/],
    ["--user ann", /Did you mean --username\?/],
    ["--pasword=hunter2", /^(?!.*hunter2).*--pasword/],
    ["--eval", /--eval needs a value/],
    ["--host --quiet", /--host needs a value/],
    ["--json=x", /canonical, relaxed/],
    ["--format xml", /jsonl, csv, table/],
    ["--format json", /use --json/],
    ["--json --format csv", /choose one/],
    ["--fields a,,b", /empty name/],
    ["--quiet=maybe", /true or false/],
    ["--local=", /empty value/],
    ["--local --nodb", /--nodb/],
    ["a.js mongodb://ann:hunter2@host", /^(?!.*hunter2).*before the scripts/],
    ["-f - -f -", /only once/],
    ["--tlsFIPSMode", /no FIPS mode/],
    ["--tlsCertificateSelector subject=ann", /--tlsCertificateKeyFile/],
    ["--kmsURL kms", /endpoint/],
    ["--allow-read=", /empty entry/],
    ["--allow-net=https://example.com", /not URLs/],
    ["--allow-all=false", /takes no value/],
  ];
  for (const [line, message] of cases) assert.throws(() => parse(line), { message, code: "COMMON-10001" }, line);
});

Deno.test("permissions add up, from flags and DMSH_ALLOW", () => {
  const env = { DMSH_ALLOW: ` --allow-read="my data",b --allow-net\n--deny-env` };
  assert.deepEqual(parse("--allow-read=c,,d --allow-net=host --allow-run=git --allow-write shop", env).permissions, {
    read: ["my data", "b", "c,d"],
    net: true,
    run: ["git"],
    write: true,
    denyEnv: true,
  });
  assert.deepEqual(parse("-A").permissions, { all: true });
  assert.deepEqual(parse([], { DMSH_ALLOW: "-A" }).permissions, { all: true });
  assert.throws(() => parse([], { DMSH_ALLOW: "--eval=1" }), /DMSH_ALLOW holds "--eval"/);
});

Deno.test("secrets are collected, and kept out of the arguments", () => {
  const { secrets, redactedArgs } = parse([
    "mongodb://ann:p%40ss@host/?proxyPassword=socks&tls=true",
    ...["-pshort", "--password", "long", "--awsSecretAccessKey=aws", "--sslPEMKeyPassword", "pem"],
    ...["--eval", "connect('mongodb://bob:inner@host')"],
  ]);
  assert.deepEqual(secrets, ["p%40ss", "p@ss", "socks", "short", "long", "aws", "pem", "inner"]);
  assert.deepEqual(redactedArgs, [
    "mongodb://ann@host/?tls=true",
    ...["-p<redacted>", "--password", "<redacted>", "--awsSecretAccessKey=<redacted>", "--sslPEMKeyPassword"],
    ...["<redacted>", "--eval", "connect('mongodb://bob@host')"],
  ]);
});

Deno.test("the process title loses the password", { ignore: Deno.build.os !== "linux" }, async () => {
  const script = `
    import { concealArguments, parseCommandLine } from "${import.meta.resolve("../../src/cli/flags/parse.ts")}";
    concealArguments(parseCommandLine(Deno.args, {}));
    console.log(Deno.readTextFileSync("/proc/self/cmdline").replaceAll("\\0", ""));`;
  const command = [Deno.execPath(), "run", "-A", "title.ts", "shop", "-u", "ann", "-p", "hunter2"];
  const { stdout } = await runCommand(command, { files: { "title.ts": script } });
  assert.equal(stdout, "dmsh shop -u ann -p <redacted>\n");
});

Deno.test("any command line is read or refused, never crashed on", () => {
  const random = seededRandom(3);
  const words = [
    ...Object.keys(FLAGS).map((name) => `--${name}`),
    "-",
    "--",
    "-p",
    "-Ah",
    "--=",
    "-é",
    "",
    "a.js",
    "true",
  ];
  for (let round = 0; round < 3000; round++) {
    const args = random.list(5, () => random.pick(words) + random.pick(["", "", "", "=", "=x", "=false"]));
    try {
      assert.equal(parse(args).redactedArgs.length, args.length);
    } catch (error) {
      assert.equal(error.code, "COMMON-10001", `${args}: ${error}`);
    }
  }
});

Deno.test("the usage text and the manual name every flag", async () => {
  const manual = await Deno.readTextFile(`${PROJECT}docs/reference/flags.md`);
  for (const name of Object.keys(FLAGS)) {
    assert.match(manual, new RegExp(`--${name}\\b`));
    if (!["ipv6", "tlsUseSystemCA", "allow-env", "allow-ffi"].includes(name)) {
      assert.match(USAGE, new RegExp(`--${name}\\b`));
    }
  }
});

Deno.test("what loads before the Worker starts imports no package", async () => {
  const pending = ["src/cli/flags/parse.ts", "src/shell/grants/grants.ts"].map((path) =>
    new URL(`../../${path}`, import.meta.url).href
  );
  for (const file of pending) {
    for (const [, specifier] of (await Deno.readTextFile(new URL(file))).matchAll(/^import (?!type )[^;]*"(.+)";/gm)) {
      assert.match(specifier, /^(\.|node:)/, file);
      const next = new URL(specifier, file).href;
      if (specifier.startsWith(".") && !pending.includes(next)) pending.push(next);
    }
  }
  assert.ok(pending.length > 5);
});
