// Asks a server for names. These reads use no session of the user's, and so are never part of a transaction.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Db, Document, FindOptions } from "mongodb";
import { bsonTypeOf } from "../../base/value-kinds.ts";
import type { Connection } from "../../api/connection/connection.ts";
import type { Candidate } from "./candidates.ts";

const LIMIT_MS = 5000;
/**
 * Field names are sampled from both ends of a collection: unlike `$sample` this never scans, and finds the newest
 * fields.
 */
const SAMPLE = { limit: 25, raw: true, comment: "dmsh completion", maxTimeMS: 2000 } as const;
/** Decoding holds up the keyboard, so a sample of large documents is cut short. */
const MOST_BYTES = 500_000;
const MOST_FIELDS = 2000;
const MOST_ITEMS = 20;
const DEEPEST = 8;
/** After this many collection names, the event loop gets a turn, so that typing is not held up. */
const NAMES_PER_TURN = 200;

function driverDb({ client, defaults }: Connection, name: string): Db {
  return client.db(name, { readPreference: defaults.readPreference ?? "primaryPreferred" });
}

/** Limits the time of a read with an abort signal, since the driver ignores its `timeoutMS` option. */
function limited(): { signal: AbortSignal } {
  return { signal: AbortSignal.timeout(LIMIT_MS) };
}

function byText(one: Candidate, other: Candidate): number {
  return one.text < other.text ? -1 : 1;
}

export async function readVersion(connection: Connection): Promise<string | undefined> {
  connection.serverVersion ??= (await driverDb(connection, "admin").command({ buildInfo: 1 }, limited())).version;
  return /^\d+\.\d+\.\d+/.exec(`${connection.serverVersion}`)?.[0];
}

export async function readDatabases(connection: Connection): Promise<Candidate[]> {
  const { databases } = await driverDb(connection, "admin").command({ listDatabases: 1, nameOnly: true }, limited());
  return (databases as Document[]).map(({ name }) => ({ text: `${name}` })).sort(byText);
}

/** The server's command names, less the internal ones, which start with an underscore. */
export async function readCommands(connection: Connection): Promise<Candidate[]> {
  const { commands } = await driverDb(connection, "admin").command({ listCommands: 1 }, limited());
  return Object.keys(commands).filter((name) => !name.startsWith("_")).map((text) => ({ text })).sort(byText);
}

export async function readCollections(connection: Connection, database: string): Promise<Candidate[]> {
  const options = { ...limited(), nameOnly: true, authorizedCollections: true };
  const listed: Candidate[] = [];
  for await (const { name, type } of driverDb(connection, database).listCollections({}, options)) {
    if (listed.push({ text: `${name}`, note: `${type ?? "collection"}` }) % NAMES_PER_TURN === 0) await nextTurn();
  }
  return listed.sort(byText);
}

function typeOf(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  if (value instanceof Date) return "date";
  const type = bsonTypeOf(value) ?? typeof value;
  return type === "BSONRegExp" ? "regex" : type;
}

function noteFields(fields: Map<string, Set<string>>, value: unknown, parent: string, depth: number): void {
  if (depth > DEEPEST) return;
  if (Array.isArray(value)) {
    for (const item of value.slice(0, MOST_ITEMS)) {
      noteFields(fields, item, parent, depth + 1);
    }
  }
  if (typeOf(value) !== "object") return;
  const entries = Object.entries(value as Document).filter(([key]) =>
    fields.has(parent + key) || fields.size < MOST_FIELDS
  );
  for (const [key, each] of entries.slice(0, MOST_FIELDS)) {
    fields.set(parent + key, (fields.get(parent + key) ?? new Set<string>()).add(typeOf(each)));
    noteFields(fields, each, `${parent}${key}.`, depth + 1);
  }
}

/** The dotted paths in a sample of the collection, each with its types. */
export async function readFields(connection: Connection, database: string, name: string): Promise<Candidate[]> {
  const { BSON } = await import("mongodb");
  const collection = driverDb(connection, database).collection(name);
  const readEnd = async (order: FindOptions): Promise<Document[]> => {
    const documents: Document[] = [];
    let bytes = 0;
    for await (const raw of collection.find({}, { ...SAMPLE, ...limited(), ...order }) as AsyncIterable<unknown>) {
      // Not every pattern that the server takes is one that JavaScript can compile.
      documents.push(BSON.deserialize(raw as Uint8Array, { promoteLongs: false, bsonRegExp: true }));
      if ((bytes += (raw as Uint8Array).length) > MOST_BYTES) break;
    }
    return documents;
  };
  // A view has no natural order to read backwards.
  const ends = await Promise.all([readEnd({}), readEnd({ sort: { $natural: -1 } }).catch(() => [])]);
  const fields = new Map<string, Set<string>>();
  for (const document of ends.flat()) noteFields(fields, document, "", 0);
  return [...fields].map(([text, types]) => ({ text, note: [...types].join(", ") }));
}
