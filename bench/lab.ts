// A server with orders in it, and measured runs of a workload against that server.
import { type Document, Double, MongoClient } from "mongodb";
import { createHash } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { findOnPath } from "../src/local/programs.ts";
import { startMongod } from "../tests/support/mongod.ts";
import { makeWorkspace, PROJECT, SHELL } from "../tests/support/workspace.ts";
import { type Code, order, type Workload } from "./workloads.ts";

/** Every total is a double, also a whole one, so that reading an order pays for remembering that. */
function storedOrder(i: number): Document {
  const fields = order(i);
  return { ...fields, total: new Double(fields.total as number) };
}

/** `bare` is the limit: Deno with no shell, and with the driver if the work needs it. */
export type Runner = "dmsh" | "mongosh" | "bare";

export interface Sample {
  /** In milliseconds: of the whole process, or of the work alone, as the workload says. */
  time: number;
  /** In milliseconds, of the whole process. NaN without GNU time. */
  cpu: number;
  /** The peak resident size in megabytes. NaN without GNU time. */
  memory: number;
  /** A digest of all that was printed, with the workload's result. */
  answer: string;
}

export interface RunOptions {
  size?: number;
  /** Reads the output through a pipe at this rate. Otherwise it goes to a file. */
  bytesPerSecond?: number;
}

export interface Lab extends AsyncDisposable {
  /** Those that this machine has. */
  runners: Runner[];
  serverVersion: string;
  run(runner: Runner, workload: Workload, options?: RunOptions): Promise<Sample>;
}

const TIME_MARK = "@@time ";
const SEED_CHUNK = 20_000;

function timedScript({ setUp = "", work, result = "null" }: Code): string {
  // The comment keeps a cache of rewritten files from counting in a shell's favour.
  return `// ${crypto.randomUUID()}
${setUp}
const startedAt = performance.now();
${work}
const took = performance.now() - startedAt;
print(JSON.stringify(${result}));
print("${TIME_MARK}" + took);`;
}

function bareProgram(script: string, uri: string): string {
  const printing = `import { writeAll } from ${JSON.stringify(import.meta.resolve("../src/base/streams.ts"))};
    const print = (text) => { writeAll("stdout", text + "\\n"); };`;
  if (!/\b(db|orders|written)\./.test(script)) return `${printing}\n${script}`;
  return `${printing}
    import { BSON, MongoClient } from "mongodb";
    import { inspect } from "node:util";
    const db = (await MongoClient.connect(${JSON.stringify(uri)})).db();
    const orders = db.collection("orders"), written = db.collection("written");
    Date.prototype[inspect.custom] = function () { return "ISODate('" + this.toISOString() + "')"; };
    BSON.ObjectId.prototype[inspect.custom] = function () { return "ObjectId('" + this.toHexString() + "')"; };
    const printjson = (value) => print(inspect(value, { compact: 0, depth: null }));
    ${script};
    Deno.exit();`;
}

async function gnuTime(): Promise<string | undefined> {
  const path = await findOnPath("gtime") ?? await findOnPath("time");
  return path && (await new Deno.Command(path, { args: ["--version"] }).output()).success ? path : undefined;
}

async function drainSlowly(output: ReadableStream<Uint8Array>, bytesPerSecond: number): Promise<void> {
  let owedMs = 0;
  for await (const chunk of output) {
    owedMs += chunk.length / bytesPerSecond * 1000;
    if (owedMs < 20) continue;
    await delay(owedMs);
    owedMs = 0;
  }
}

/** Gives the digest of a run's output, and the time on its last line, if that has one. */
async function readOutput(path: string): Promise<{ answer: string; took: number }> {
  const hash = createHash("sha256");
  let tail = "";
  for await (const text of (await Deno.open(path)).readable.pipeThrough(new TextDecoderStream())) {
    // Only dmsh knows that a whole number was stored as a double. The others write it as an int.
    tail = (tail + text).replace(/"\$numberDouble": "(\d+)\.0"/g, '"$$numberInt": "$1"');
    hash.update(tail.slice(0, -100));
    tail = tail.slice(-100);
  }
  const [rest, took] = tail.split(TIME_MARK);
  return { answer: hash.update(rest).digest("hex"), took: parseFloat(took) };
}

export async function openLab(): Promise<Lab> {
  const [mongosh, time] = await Promise.all([findOnPath("mongosh"), gnuTime()]);
  await using stack = new AsyncDisposableStack();
  const server = stack.use(await startMongod({ flags: ["--wiredTigerCacheSizeGB", "1.5"] }));
  const client = stack.use(await MongoClient.connect(server.uri()));
  const env = { NO_COLOR: "1", MONGOSH_FORCE_DISABLE_TELEMETRY_FOR_TESTING: "1" };
  const workspace = stack.use(await makeWorkspace([], { env }));
  const inFolder = (name: string): string => `${workspace.cwd}/${name}`;
  const seeded = new Set<number>();

  /** Gives the address of a database whose `orders` has this many documents. */
  async function databaseWith(count: number): Promise<string> {
    if (!seeded.has(count)) {
      const orders = client.db(`shop${count}`).collection("orders");
      for (let from = 0; from < count; from += SEED_CHUNK) {
        await orders.insertMany(
          Array.from({ length: Math.min(SEED_CHUNK, count - from) }, (_, i) => storedOrder(from + i)),
        );
      }
      await orders.createIndex({ number: 1 });
      await client.db("admin").command({ fsync: 1 });
      seeded.add(count);
    }
    return server.uri(`shop${count}`);
  }

  async function commandFor(runner: Runner, workload: Workload, size: number): Promise<string[]> {
    const uri = await databaseWith(workload.readsOrders ? size : 0);
    if (runner === "bare") {
      const script = workload.bare?.work ?? timedScript(workload.code(size, "await "));
      await Deno.writeTextFile(inFolder("bare.js"), bareProgram(script, uri));
      return [Deno.execPath(), "run", "-A", "--config", `${PROJECT}deno.json`, "bare.js"];
    }
    const shell = [...runner === "dmsh" ? SHELL : [mongosh!], uri, "--quiet"];
    const code = workload.code(size, "");
    if (workload.evalFlags !== undefined) return [...shell, ...workload.evalFlags, "--eval", code.work];
    const script = timedScript(code).replace(/\b(orders|written)\./g, "db.$&");
    await Deno.writeTextFile(inFolder("script.js"), script);
    return [...shell, "--file", "script.js"];
  }

  async function run(runner: Runner, workload: Workload, options: RunOptions = {}): Promise<Sample> {
    const { size = workload.size ?? 0, bytesPerSecond } = options;
    const command = await commandFor(runner, workload, size);
    const measured = time === undefined ? command : [time, "-f", "%U %S %M", "-o", "usage", ...command];
    await Deno.writeTextFile(inFolder("output"), "");
    const startedAt = performance.now();
    const child = new Deno.Command("sh", {
      args: ["-c", bytesPerSecond ? 'exec "$@"' : 'exec "$@" >>output', "sh", ...measured],
      cwd: workspace.cwd,
      env: workspace.env,
      clearEnv: true,
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    const [{ code }, stderr] = await Promise.all([
      child.status,
      new Response(child.stderr).text(),
      drainSlowly(child.stdout, bytesPerSecond ?? Infinity),
    ]);
    const elapsed = performance.now() - startedAt;
    if (code !== 0) throw new Error(`${runner} exited with ${code} in "${workload.name}":\n${stderr}`);
    const { answer, took } = await readOutput(inFolder("output"));
    const usage = time === undefined ? "" : await Deno.readTextFile(inFolder("usage"));
    const [user, system = NaN, kilobytes = NaN] = usage.split(" ").map(Number);
    return {
      time: workload.timed === "work" ? took : elapsed,
      cpu: (user + system) * 1000,
      memory: kilobytes / 1024,
      answer,
    };
  }

  const { version } = await client.db("admin").command({ buildInfo: 1 });
  const resources = stack.move();
  return {
    runners: mongosh ? ["dmsh", "mongosh", "bare"] : ["dmsh", "bare"],
    serverVersion: version,
    run,
    [Symbol.asyncDispose]: () => resources.disposeAsync(),
  };
}
