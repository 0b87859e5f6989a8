// One Tab with 10,000 collections, which must take under 50 ms: deno run -A bench/completion.ts
// A mock lists the collections, since a real server takes minutes to make so many.
import { startCompleting } from "../tests/repl/completion-shell.ts";
import { cursorOf, startWireServer } from "../tests/support/wire-server.ts";

const COUNT = 10_000;
const ROUNDS = 50;

const INPUTS: Record<string, string> = {
  "every collection": "db.",
  "a prefix": "db.tenant_99",
  "no match": "db.zzz",
  "quoted collections": 'db.getCollection("',
  "methods": "db.orders.fi",
  "fields": "db.orders.find({ ",
  "operators": "db.orders.find({ total: { $",
  "globals": "pri",
  "after 200 stages": `db.orders.aggregate([${"{ $match: { total: { $gt: 5 } } },\n".repeat(200)}{ $sort: { `,
};

// Half of the names need quotes.
const collections = Array.from({ length: COUNT }, (_, index) => ({ name: `tenant${"-_"[index % 2]}${index}` }));
const order = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`field${index}`, { part: index }]));
await using server = await startWireServer({
  role: "mongod",
  replies: { listCollections: cursorOf(collections), find: cursorOf([order]) },
});
await using shell = await startCompleting(server.uri());

console.log("| Tab for | Candidates | Median | Slowest |\n| --- | --- | --- | --- |");
for (const [name, text] of Object.entries(INPUTS)) {
  const { candidates } = await shell.settled(text);
  const times = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    shell.completer.complete(text);
    return performance.now() - start;
  }).sort((left, right) => left - right);
  const [median, slowest] = [times[ROUNDS / 2], times[ROUNDS - 1]].map((time) => `${time.toFixed(1)} ms`);
  console.log(`| ${name} | ${candidates.length} | ${median} | ${slowest} |`);
}
