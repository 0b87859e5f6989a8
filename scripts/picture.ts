// Makes docs/images/prompt.svg: types at a real shell, connected to a real mongod, and draws its screen.
import { MongoClient } from "mongodb";
import { startMongod } from "../tests/support/mongod.ts";
import { startTerminal } from "../tests/support/terminal.ts";
import { screenSvg } from "./screen-svg.ts";

const CITIES = ["Lisbon", "Oslo", "Kyoto", "Lima", "Oslo", "Kyoto", "Oslo"];
const AT_PROMPT = /shop>$/;

await using server = await startMongod({ replicaSet: true });
await using client = new MongoClient(server.uri(), { directConnection: true });
await client.db("shop").collection("orders").insertMany(Array.from({ length: 20_000 }, (_, index) => ({
  status: index % 50 === 0 ? "refunded" : "paid",
  total: 5 + index * 7 % 190,
  shipping: { city: CITIES[index % CITIES.length], express: index % 3 === 0, sentAt: new Date(index * 1e8) },
})));

await using shell = await startTerminal([`${server.uri("shop")}?replicaSet=rs0`, "--quiet"], { columns: 96, rows: 50 });

async function run(input: string, result: RegExp): Promise<void> {
  await shell.paste(input);
  await shell.press("enter");
  await shell.shows((screen) => result.test(screen) && AT_PROMPT.test(screen));
}

await shell.shows(AT_PROMPT);
await run(
  `db.orders.aggregate([
  { $match: { status: "paid" } },
  { $group: { _id: "$shipping.city", revenue: { $sum: "$total" } } },
  { $sort: { revenue: -1 } }, { $limit: 3 } // the best three
])`,
  /revenue: \d{3}/,
);
await run('show plan db.orders.find({ status: "refunded" }).sort({ total: -1 })', /COLLSCAN/);
await shell.type('db.orders.find({ "shipping.\t');
await shell.shows("shipping.sentAt");
await shell.press("tab");
const screen = await shell.shows('({ "shipping.city');

const svg = screenSvg(shell.emulator, screen.split("\n").length, "The dmsh prompt");
await Deno.writeTextFile(new URL("../docs/images/prompt.svg", import.meta.url), svg);
