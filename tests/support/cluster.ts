// A throwaway sharded cluster on loopback ports.
import { mongosPath } from "./mongod-path.ts";
import { adminCommand, startMongod, startMongos, type TestMongod } from "./mongod.ts";

/** For a test's `ignore`: the pinned wheel holds no mongos. */
export const NO_MONGOS = await mongosPath() === undefined;

export interface TestCluster extends AsyncDisposable {
  readonly mongos: TestMongod;
  /** The only members of the shards `shardA` and `shardB`. */
  readonly shards: readonly TestMongod[];
}

const SHARDS = ["shardA", "shardB"];

/**
 * Starts a real mongos, config server and two shards, each with `flags`. That is four processes, so share one cluster
 * among many checks. With `--keyFile`, the first user is still to be made.
 */
export async function startCluster(flags: string[] = []): Promise<TestCluster> {
  await using started = new AsyncDisposableStack();
  const starts = [["--configsvr", "configs"], ...SHARDS.map((name) => ["--shardsvr", name])]
    .map(async ([role, name]) => started.use(await startMongod({ flags: [role, ...flags], replicaSet: name })));
  // If one fails, the others must still be on the stack before it is disposed.
  await Promise.allSettled(starts);
  const [configs, ...shards] = await Promise.all(starts);
  const mongos = started.use(await startMongos(`configs/${configs.host}`, flags));
  for (const [index, name] of SHARDS.entries()) {
    await adminCommand(mongos, { addShard: `${name}/${shards[index].host}` });
  }
  const servers = started.move();
  return { mongos, shards, [Symbol.asyncDispose]: () => servers.disposeAsync() };
}
