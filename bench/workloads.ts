// What is measured. Each workload is one text, which runs in both shells and, with `await` put in, on bare Deno.

/** How many times better than mongosh dmsh must be, by measure. */
export interface Targets {
  time: number;
  cpu?: number;
  memory?: number;
}

export interface Code {
  /** Runs before the clock starts. */
  setUp?: string;
  work: string;
  /** An expression that all runs must agree on. It is evaluated after the clock stops. */
  result?: string;
}

export interface Workload {
  name: string;
  title: string;
  /** `process`: from its start to its exit. `work`: by the script's own clock, without start-up. */
  timed: "process" | "work";
  targets: Targets;
  /** The count in the title. Without one, the workload does not grow. */
  size?: number;
  /** It reads the collection `orders`, which holds `size` documents. */
  readsOrders?: boolean;
  /** With these flags, the work is given by `--eval`, and its value is the output. Otherwise it is a file. */
  evalFlags?: string[];
  /** `wait` is "await " for the bare driver, and empty for a shell. */
  code(size: number, wait: string): Code;
  /** In place of `code`, where the bare driver needs other words. */
  bare?: Code;
}

/** Is also run from its text, in the scripts, so it uses nothing from outside. */
export function order(i: number): Record<string, unknown> {
  return {
    number: i,
    customer: "customer-" + i * 7919 % 10007,
    status: ["new", "paid", "shipped"][i % 3],
    total: i * 37 % 50000 / 100,
    placed: new Date(1700000000000 + i * 60000),
    tags: ["web", "t" + i % 20, "q" + i % 4],
    address: { city: "city-" + i % 500, zip: 10000 + i % 89999 },
  };
}

const SUMMARY =
  `{ $group: { _id: null, count: { $sum: 1 }, numbers: { $sum: "$number" }, last: { $max: "$placed" } } }`;

function writing(wait: string, setUp: string, work: string): Code {
  return {
    setUp: `${wait}written.drop(); ${wait}db.createCollection("written"); ${setUp}`,
    work,
    result: `(${wait}written.aggregate([${SUMMARY}]).toArray()).map((s) => [s.count, String(s.numbers), s.last])`,
  };
}

function literalOrder(i: number): string {
  return JSON.stringify(order(i)).replace(/"(\w+)":/g, " $1: ").replace(/"\d{4}-[^"]+"/, "new Date($&)");
}

const SUM = "let sum = 0;";
const ADD = "sum += o.number + o.tags.length + o.address.zip";

export const WORKLOADS: readonly Workload[] = [
  {
    name: "probe",
    title: "Probe: `--eval 'db.runCommand({ping: 1}).ok'`",
    timed: "process",
    targets: { time: 3, cpu: 3, memory: 1.3 },
    evalFlags: [],
    code: () => ({ work: "db.runCommand({ping: 1}).ok" }),
    bare: { work: "print((await db.command({ping: 1})).ok)" },
  },
  {
    name: "script",
    title: "A small script file with a loop and a `try`",
    timed: "process",
    targets: { time: 2 },
    size: 10,
    readsOrders: true,
    code: (size, wait) => ({
      work: `${SUM}
        for (let i = 0; i < ${size}; i++) {
          try { sum += (${wait}orders.findOne({ number: i })).total; } catch (error) { print(error.message); }
        }`,
      result: "sum",
    }),
  },
  {
    name: "literals",
    title: "A script of 5,000 literal documents",
    timed: "process",
    targets: { time: 4 },
    size: 5000,
    code: (size, wait) =>
      writing(
        wait,
        "",
        `${wait}written.insertMany([\n${Array.from({ length: size }, (_, i) => literalOrder(i)).join(",\n")}\n]);`,
      ),
  },
  {
    name: "recursion",
    title: "3 million recursive calls",
    timed: "work",
    targets: { time: 15 },
    size: 3e6,
    code: (size) => ({
      setUp: "function calls(n) { return n < 2 ? n : 1 + calls(n >> 1) + calls(n - 1 - (n >> 1)); }",
      work: `const made = calls(${size});`,
      result: "made",
    }),
  },
  {
    name: "sort",
    title: "Sort 150,000 objects with a comparator",
    timed: "work",
    targets: { time: 20 },
    size: 150_000,
    code: (size) => ({
      setUp: `const items = Array.from({ length: ${size} }, (_, i) => ({ i, key: i * 2654435761 % 1000003 }));`,
      work: "items.sort((a, b) => a.key - b.key);",
      result: "[items[0], items[1000], items.at(-1)]",
    }),
  },
  {
    name: "loop",
    title: "A loop of 1e8 additions",
    timed: "work",
    targets: { time: 3 },
    size: 1e8,
    // At the top level mongosh takes hundreds of times as long, which would say little.
    code: (size) => ({
      setUp: `function add() { ${SUM} for (let i = 0; i < ${size}; i++) sum += i; return sum; }`,
      work: "const total = add();",
      result: "total",
    }),
  },
  {
    name: "map",
    title: "`map`, `filter` and `reduce` over a million",
    timed: "work",
    targets: { time: 2 },
    size: 1e6,
    code: (size) => ({
      setUp: `const numbers = Array.from({ length: ${size} }, (_, i) => i);`,
      work: "const sum = numbers.map((n) => n * 2).filter((n) => n % 3 === 0).reduce((a, b) => a + b, 0);",
      result: "sum",
    }),
  },
  {
    name: "insertOne",
    title: "3,000 `insertOne`",
    timed: "work",
    targets: { time: 1.4 },
    size: 3000,
    code: (size, wait) =>
      writing(wait, `${order}`, `for (let i = 0; i < ${size}; i++) ${wait}written.insertOne(order(i));`),
  },
  {
    name: "findOne",
    title: "3,000 `findOne`",
    timed: "work",
    targets: { time: 1.4 },
    size: 3000,
    readsOrders: true,
    code: (size, wait) => ({
      work: `${SUM} for (let i = 0; i < ${size}; i++) { const o = ${wait}orders.findOne({ number: i }); ${ADD}; }`,
      result: "sum",
    }),
  },
  {
    name: "insertMany",
    title: "`insertMany` of 200,000",
    timed: "work",
    targets: { time: 1.1 },
    size: 200_000,
    code: (size, wait) =>
      writing(
        wait,
        `${order}; const documents = Array.from({ length: ${size} }, (_, i) => order(i));`,
        `const inserted = ${wait}written.insertMany(documents);`,
      ),
  },
  {
    name: "forEach",
    title: "200,000 by `forEach`",
    timed: "work",
    targets: { time: 1.5 },
    size: 200_000,
    readsOrders: true,
    code: (_, wait) => ({ work: `${SUM} ${wait}orders.find().forEach((o) => { ${ADD}; });`, result: "sum" }),
  },
  {
    name: "hasNext",
    title: "200,000 by `hasNext` and `next`",
    timed: "work",
    targets: { time: 4 },
    size: 200_000,
    readsOrders: true,
    code: (_, wait) => ({
      work: `${SUM} const cursor = orders.find();
        while (${wait}cursor.hasNext()) { const o = ${wait}cursor.next(); ${ADD}; }`,
      result: "sum",
    }),
  },
  {
    name: "toArray",
    title: "200,000 by `toArray`",
    timed: "work",
    targets: { time: 1.2 },
    size: 200_000,
    readsOrders: true,
    code: (_, wait) => ({
      work: `const all = ${wait}orders.find().toArray();`,
      result: `all.reduce((sum, o) => ${ADD}, 0)`,
    }),
  },
  {
    name: "printjson",
    title: "`forEach(printjson)` over 50,000",
    timed: "work",
    targets: { time: 3 },
    size: 50_000,
    readsOrders: true,
    code: (_, wait) => ({ work: `${wait}orders.find().forEach(printjson);` }),
  },
  {
    name: "json",
    title: "`--json` of `toArray()`, 200,000",
    timed: "process",
    targets: { time: 2, memory: 2 },
    size: 200_000,
    readsOrders: true,
    evalFlags: ["--json"],
    code: () => ({ work: "db.orders.find().toArray()" }),
    bare: { work: "print(BSON.EJSON.stringify(await orders.find().toArray(), null, 2, { relaxed: false }))" },
  },
];
