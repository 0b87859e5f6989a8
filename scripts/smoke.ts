// Tries a built or installed shell, from a folder of its own: deno task smoke [--server ADDRESS] COMMAND...
// Each check needs a part that packaging could lose. ADDRESS is a URI or `--local=DIR`; it gets a database for a moment.
import { join, resolve } from "node:path";
import { VERSION } from "../src/base/version.ts";

interface Check {
  args: string[];
  stdin?: string;
  stdout?: string | RegExp;
  stderr?: RegExp;
  exit?: number;
}

const FILES = {
  "work/typed.ts": "const double = (n: number): number => n * 2;\nprint(double(21));\n",
  "work/fails.js": 'function inner() {\n  ObjectId("x");\n}\ntry { inner(); } catch (error) { print(error.stack); }\n',
  "work/module.mjs": "export default 42;\n",
  "secret.json": '"secret"',
};

const offline = (code: string, ...flags: string[]): string[] => ["--nodb", ...flags, "--eval", code];

function checksWithoutServer(secret: string): Record<string, Check> {
  const path = JSON.stringify(secret);
  return {
    "its version": { args: ["--version"], stdout: `${VERSION}\n` },
    "the Worker, and BSON": { args: offline("NumberLong('7')"), stdout: "Long('7')\n" },
    "SWC, on TypeScript": { args: ["--nodb", "typed.ts"], stdout: "42\n" },
    "a lazy module of the Worker": {
      args: offline("[{ a: 1, b: 'x,y' }]", "--format=csv"),
      stdout: /^a,b\r?\n1,"x,y"/,
    },
    "the same, where nothing can be awaited": {
      args: offline("void new class { constructor() { printjson([{ a: 1 }]) } }", "--format=table"),
      stdout: /^a\n-\n1/,
    },
    "a script's own module": { args: offline("(await import('./module.mjs')).default"), stdout: "42\n" },
    "piped input": { args: ["--nodb", "--norc"], stdin: "const a = 6\na * 7\n", stdout: /^42$/m },
    "an exit code": { args: offline("quit(7)"), stdout: "", exit: 7 },
    "a stack with the user's frames alone": {
      args: ["--nodb", "fails.js"],
      stdout: /^BSONError: .*\n {4}at inner \(.*fails\.js:2:3\)\n {4}at .*fails\.js:4:7\n$/,
    },
    "the sandbox, on a read": { args: offline(`fs.readFileSync(${path})`), stderr: /--allow-read/, exit: 1 },
    "the sandbox, on an import": {
      args: offline(`await import(${path}, { with: { type: "json" } })`),
      stderr: /--allow-read/,
      exit: 1,
    },
  };
}

function checksWithServer(address: string): Record<string, Check> {
  const code = `const smoke = db.getSiblingDB("dmsh_smoke_" + ObjectId());
    try {
      smoke.items.insertMany([{ n: 2 }, { n: 1 }]);
      print(smoke.items.find().toArray().map((item) => smoke.items.countDocuments({ n: { $lte: item.n } })));
    } finally {
      smoke.dropDatabase();
    }`;
  return {
    "the driver": { args: [address, "--eval", code], stdout: "[ 2, 1 ]\n" },
    "a lazy module of the host": { args: [address, "--eval", "show dbs"], stdout: /^admin /m },
    "a lazy package of the host": {
      args: [address, "--eval", "use admin", "--eval", "show schema system.version"],
      stdout: /^_id .* string$/m,
    },
  };
}

/** Gives what went wrong, if anything did. */
async function attempt([program, ...words]: string[], check: Check, folder: string): Promise<string | undefined> {
  const home = join(folder, "home");
  const child = new Deno.Command(program, {
    args: [...words, ...check.args],
    cwd: join(folder, "work"),
    // Not HOME itself, under which Deno has its cache.
    env: { XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, DMSH_ALLOW: "", NO_COLOR: "1" },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    signal: AbortSignal.timeout(120_000),
  }).spawn();
  new Blob([check.stdin ?? ""]).stream().pipeTo(child.stdin).catch(() => {/* It need not read. */});
  const { code, ...streams } = await child.output();
  const [stdout, stderr] = [streams.stdout, streams.stderr].map((bytes) => new TextDecoder().decode(bytes));
  const fits = (text: string, wanted?: string | RegExp): boolean =>
    wanted instanceof RegExp ? wanted.test(text) : (wanted ?? text) === text;
  if (code === (check.exit ?? 0) && fits(stdout, check.stdout) && fits(stderr, check.stderr)) return undefined;
  return `exit code ${code}\n--- stdout\n${stdout}--- stderr\n${stderr}`;
}

const address = Deno.args[0] === "--server" ? Deno.args[1] : undefined;
const command = Deno.args.slice(address === undefined ? 0 : 2);
if (command.length === 0) {
  console.error("Usage: deno task smoke [--server ADDRESS] COMMAND...");
  Deno.exit(1);
}
if (/[\\/]/.test(command[0])) command[0] = resolve(Deno.env.get("INIT_CWD") ?? ".", command[0]);

const folder = await Deno.makeTempDir({ prefix: "dmsh-smoke-" });
try {
  await Deno.mkdir(join(folder, "work"));
  for (const [name, text] of Object.entries(FILES)) await Deno.writeTextFile(join(folder, name), text);
  const checks = Object.entries({
    ...checksWithoutServer(join(folder, "secret.json")),
    ...address && checksWithServer(address),
  });
  let failed = 0;
  for (const [name, check] of checks) {
    const fault = await attempt(command, check, folder).catch((error: Error) => error.message);
    console.log(fault === undefined ? `ok      ${name}` : `FAILED  ${name}: ${fault}`);
    if (fault !== undefined) failed++;
  }
  console.log(`smoke: ${checks.length - failed} passed, ${failed} failed`);
  Deno.exitCode = Number(failed > 0);
} finally {
  await Deno.remove(folder, { recursive: true });
}
