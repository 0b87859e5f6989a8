// What rewriting costs: each workload bare and rewritten, then the rewriter itself. Run with `deno bench -A`.
import vm from "node:vm";
import { rewriteScript } from "../src/rewrite/rewrite.ts";
import { installRuntime } from "../src/rewrite/runtime.ts";

installRuntime({ interrupted: new Int32Array(new SharedArrayBuffer(4)), interruption: () => new Error("stopped") });

const WORKLOADS: Record<string, string> = {
  "2.7 million recursive calls": "function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) } fib(30)",
  "2.7 million calls that could wait":
    "function walk(n) { return n < 0 ? sleep(1) : n < 2 ? n : walk(n - 1) + walk(n - 2) } walk(30)",
  "1e8 additions at the top level": "let sum = 0; for (let i = 0; i < 1e8; i++) sum += i; sum",
  "1e8 additions in a function": "(() => { let sum = 0; for (let i = 0; i < 1e8; i++) sum += i; return sum })()",
  "sort 150,000 objects":
    "Array.from({ length: 150000 }, (_, i) => ({ n: (i * 7919) % 150001 })).sort((a, b) => a.n - b.n).length",
  "map, filter and reduce a million":
    "Array.from({ length: 1e6 }, (_, i) => i).map((x) => x * 2).filter((x) => x % 3 === 0).reduce((a, b) => a + b, 0)",
};

let runs = 0;
/** A new text each time, so that V8 starts cold, as it does in the shell. */
const runFresh = (code: string): unknown => vm.runInThisContext(`${code}\n// ${runs++}`);

for (const [group, source] of Object.entries(WORKLOADS)) {
  const rewritten = rewriteScript(source).code;
  Deno.bench("bare", { group, baseline: true }, () => void runFresh(`{ ${source} }`));
  Deno.bench("rewritten", { group }, () => void runFresh(rewritten));
}

const order = (n: number): string =>
  `{ _id: ObjectId("${n.toString(16).padStart(24, "0")}"), at: ISODate("2024-01-01"), total: ${n}.5, ` +
  `tags: ["new", "paid"], customer: { name: "Customer ${n}", city: "Lyon" } }`;
const orders = Array.from({ length: 5000 }, (_, n) => order(n));

const SCRIPTS: Record<string, string> = {
  "5,000 documents in one insertMany": `db.orders.insertMany([\n${orders.join(",\n")}\n])`,
  "5,000 insertOne statements": orders.map((one) => `db.orders.insertOne(${one});`).join("\n"),
  "a 1,000-line migration":
    "for (const doc of db.a.find({ old: true })) {\n  try { db.b.insertOne(doc) }\n  catch (e) { print(e) }\n}\n"
      .repeat(250),
};

for (const [name, source] of Object.entries(SCRIPTS)) {
  Deno.bench(`rewrite ${name}`, () => void rewriteScript(`${source}\n// ${runs++}`));
}
