// How far the server has got with an operation of ours, where it says so.
import type { Document } from "mongodb";
import type { Connection } from "../api/connection/connection.ts";

export interface Progress {
  label: string;
  done: number;
  total: number;
}

const ASK_LIMIT_MS = 2000;

/** Connections whose user may not see the operations of others. */
const restricted = new WeakSet<Connection>();

async function operations(connection: Connection): Promise<Document[]> {
  const { tag } = connection;
  const isOurs = { "clientMetadata.platform": { $regex: tag } };
  const pipeline = [
    // The thread that builds an index may be listed as idle.
    { $currentOp: { allUsers: !restricted.has(connection), idleConnections: true } },
    { $match: { $or: [{ progress: { $exists: true } }, { ...isOurs, "command.createIndexes": { $exists: true } }] } },
    { $project: { shard: 1, ns: 1, msg: 1, progress: 1, "clientMetadata.platform": 1, "command.createIndexes": 1 } },
  ];
  const options = { readPreference: "primaryPreferred", signal: AbortSignal.timeout(ASK_LIMIT_MS) } as const;
  // The comment marks this search as the shell's own, so that Ctrl+C does not take it for the user's work.
  const command = { aggregate: 1, pipeline, cursor: {}, comment: tag };
  return (await connection.clientForStopping.db("admin").command(command, options)).cursor.firstBatch;
}

function indexedCollection({ ns, command }: Document): string | undefined {
  return command?.createIndexes && `${`${ns}`.split(".")[0]}.${command.createIndexes}`;
}

/** Such as `Index Build: scanning collection Index Build: scanning collection: 10/20 50%`, which says it twice. */
function labelOf(message: unknown): string {
  return `${message ?? ""}`.replace(/:? \d+\/\d+ \d+%$/, "").replace(/^(.+) \1$/, "$1");
}

const shareOf = ({ progress }: Document): number => Number(progress.done) / Number(progress.total);

export async function progressOn(connection: Connection): Promise<Progress | undefined> {
  if (!connection.isBusy || connection.isStopping || connection.hasHungUp) return undefined;
  try {
    const found = await operations(connection);
    const ours = found.filter(({ clientMetadata }) => `${clientMetadata?.platform}`.includes(connection.tag));
    // An index is built by a thread of the server's own, which does not say whose request it serves.
    const building = new Set(ours.map(indexedCollection).filter(Boolean));
    const working = [...ours, ...found.filter((each) => building.has(indexedCollection(each)))]
      .filter(({ progress }) => Number(progress?.total) > 0);
    // The wait is for the shard that is furthest behind.
    const [first] = working[0]?.shard ? working.toSorted((one, other) => shareOf(one) - shareOf(other)) : working;
    if (first === undefined) return undefined;
    const label = labelOf(first.msg) + (first.shard ? ` on ${first.shard}` : "");
    return { label, done: Number(first.progress.done), total: Number(first.progress.total) };
  } catch (error) {
    if ((error as { codeName?: unknown }).codeName === "Unauthorized") restricted.add(connection);
    return undefined;
  }
}
