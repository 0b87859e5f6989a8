// The `databases` section of sh.status().
import type { Db, Document } from "mongodb";
import { chunksOf, countChunks, SHARDED } from "./config-database.ts";

/** Of one collection's chunks or zone ranges, unless the report is verbose. */
const MOST_LISTED = 20;
/** Collections that are read side by side. A cluster may have thousands. */
const AT_ONCE = 8;

type Named = { _id: string } & Document;

export async function describeDatabases(config: Db, verbose: boolean): Promise<Document[]> {
  const databases: Named[] = await config.collection<Named>("databases").find({ _id: { $ne: "config" } }).toArray();
  databases.push({ _id: "config", primary: "config", partitioned: true });
  databases.sort((one, other) => one._id.localeCompare(other._id, "en"));

  const records = await config.collection<Named>("collections").find(SHARDED).sort({ _id: 1 }).toArray();
  const described: [string, Document][] = [];
  for (let start = 0; start < records.length; start += AT_ONCE) {
    const some = records.slice(start, start + AT_ONCE);
    const details = await Promise.all(some.map((record) => describeCollection(config, record, verbose)));
    some.forEach(({ _id }, index) => described.push([_id, details[index]]));
  }
  const byDatabase = Map.groupBy(described, ([namespace]) => namespace.split(".")[0]);
  return databases.map((database) => ({
    database,
    collections: Object.fromEntries(byDatabase.get(database._id) ?? []),
  }));
}

async function describeCollection(config: Db, record: Named, verbose: boolean): Promise<Document> {
  async function list(name: string, filter: Document, describe: (found: Document) => Document): Promise<unknown[]> {
    const limit = verbose ? 0 : MOST_LISTED + 1;
    const found = (await config.collection(name).find(filter, { sort: { min: 1 }, limit }).toArray()).map(describe);
    if (verbose || found.length <= MOST_LISTED) return found;
    return [...found.slice(0, MOST_LISTED), `too many ${name} to print, use verbose if you want to force print`];
  }
  const [chunkMetadata, chunks, tags] = await Promise.all([
    countChunks(config, record),
    list("chunks", chunksOf(record), describeChunk),
    list("tags", { ns: record._id }, ({ tag, min, max }) => ({ tag, min, max })),
  ]);
  return {
    shardKey: record.key,
    unique: flag(Boolean(record.unique), record, "unique"),
    balancing: flag(!record.noBalance, record, "noBalance"),
    allowMigrations: record.allowMigrations !== false && record.permitMigrations !== false,
    chunkMetadata,
    chunks,
    tags,
  };
}

function describeChunk({ min, max, shard, lastmod, jumbo }: Document): Document {
  return { min, max, "on shard": shard, "last modified": lastmod, ...jumbo && { jumbo: "yes" } };
}

/** A field that is no boolean was set by hand, so it is shown beside what it is taken to mean. */
function flag(meaning: boolean, record: Document, field: string): unknown {
  return record[field] === undefined || typeof record[field] === "boolean"
    ? meaning
    : [meaning, { [field]: record[field] }];
}
