// The module's types, as a strict program sees them.
import { METHOD_TABLE } from "../../src/catalog/methods/table.ts";
import { assert } from "../support/assert.ts";
import { PROJECT, runCommand } from "../support/run.ts";

const PROGRAM = `
import { type Collection, connect, type Cursor, type Document, type Mongo, type ObjectId } from "@x/shell";
interface Order { item: string }
const [db, signal] = [await connect(""), AbortSignal.abort()];
const [orders, untyped] = [db.getCollection<Order>("a"), db.getCollection("a")];
const keyed = db.getCollection<{ _id?: string }>("a");

const ids: (ObjectId | undefined)[] = [
  (await orders.insertOne({ item: "" })).insertedId,
  (await orders.insertMany([{ item: "" }] as readonly Order[])).insertedIds[0],
  (await orders.findOne({}, null, { signal }))?._id,
  (await orders.findOneAndDelete({}))?._id,
];
const keys: string[] = [(await keyed.insertOne({})).insertedId, (await keyed.findOne())!._id];
const cursor: Cursor<Order> = orders.find();
const projected: { n: number }[] = await orders.find<{ n: number }>({}, { n: 1 }, { signal }).toArray();
const totals: { n: number }[] = await (await orders.aggregate<{ n: number }>([], { signal })).toArray();
const all = <Schema extends Document>(each: Collection<Schema>): Promise<Schema[]> => each.find().toArray();
const number: number = (await untyped.findOne())!._id;
await untyped.bulkWrite([{ insertOne: { document: { _id: 1 } } }, { deleteOne: { filter: { _id: "a" } } }]);
await db.runCommand({ ping: 1 }, { signal });
await orders.insertOne({ _id: ids[0]!, item: "" });
await orders.insertMany([{ _id: ids[0]!, item: "" }, { item: "" }]);
const add = <Schema extends Document>(each: Collection<Schema>, document: Schema) => each.insertOne(document);

const concerns = { readConcern: { level: "snapshot" }, writeConcern: { w: "majority" } } as const;
const session = db.getMongo().startSession({ readPreference: { mode: "nearest" }, defaultTransactionOptions: concerns });
session.startTransaction({ readConcern: { level: "local" }, readPreference: "primary" });
const done: number = await session.withTransaction(() => 1, concerns);

for (const watched of [orders, db, db.getMongo()]) {
  const stream = await watched.watch<{ fullDocument: Order }>([{ $match: {} }] as const);
  const item: string = (await stream.next()).fullDocument.item;
}
const event: Document = await (await orders.watch({ fullDocument: "updateLookup" })).next();

type Member = keyof typeof db | keyof typeof orders | keyof typeof cursor | keyof typeof session | keyof Mongo;
type Internal = "nextBatch" | "insertEncoded" | "startTransactionAt" | "takeUncommitted" | "promptFacts" | "readTopic";
const hasNoInternals: Member & Internal extends never ? true : false = true;
const mapped: number[] = await cursor.map((order) => order.item.length).toArray();

// @ts-expect-error
await orders.insertOne({ _id: 1, item: "" });
// @ts-expect-error
session.startTransaction({ readConcern: { level: "snapshoot" } });
// @ts-expect-error
await orders.insertOne({ item: 1 });
// @ts-expect-error
await orders.bulkWrite([{ insertOne: { document: { item: 1 } } }]);
// @ts-expect-error
const other: { n: number } | null = await orders.findOne();
// @ts-expect-error
const wrong: number = (await keyed.insertOne({})).insertedId;
`;

Deno.test("documents keep their types, with their _id", async () => {
  const files = {
    "deno.json": JSON.stringify({ links: [PROJECT] }),
    "deno.lock": Deno.readTextFileSync(`${PROJECT}deno.lock`),
    "main.ts": PROGRAM,
  };
  const { stderr, exit } = await runCommand([Deno.execPath(), "check", "--quiet", "main.ts"], { files });
  assert.equal(exit, 0, stderr);
});

Deno.test("deno doc shows the methods of each class", async () => {
  const command = new Deno.Command(Deno.execPath(), { args: ["doc", "mod.ts"], cwd: PROJECT, env: { NO_COLOR: "1" } });
  const stdout = new TextDecoder().decode((await command.output()).stdout);
  for (const className of ["Mongo", "Session", "Database", "Collection", "Cursor", "AggregationCursor"]) {
    const text = stdout.split("\nDefined in ").find((part) => new RegExp(`^class ${className}\\b`, "m").test(part));
    const served = Object.entries(METHOD_TABLE[className].methods).map(([name]) => name)
      .filter((name) => !["use", "show", "disableBlockWarnings"].includes(name));
    assert.deepEqual(served.filter((name) => !new RegExp(`^  (async )?${name}[(<]`, "m").test(text)), [], className);
  }
});
