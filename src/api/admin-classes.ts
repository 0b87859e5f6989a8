import type { ApiObject } from "./api-object.ts";
import type { Database } from "./database/database.ts";

type AdminClass = new (database: Database) => ApiObject;

/** The classes behind `rs`, `sh` and `sp`, by name. Each is loaded on first use, and made anew for each call. */
export const ADMIN_CLASSES: ReadonlyMap<string, () => Promise<AdminClass>> = new Map<
  string,
  () => Promise<AdminClass>
>([
  ["ReplicaSet", async () => (await import("./replica-set/replica-set.ts")).ReplicaSet],
  ["Shard", async () => (await import("./sharding/shard.ts")).Shard],
  ["Streams", async () => (await import("./streams/streams.ts")).Streams],
]);
