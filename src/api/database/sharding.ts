import type { Document } from "mongodb";
import { CommandResult } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { RunCommandCursor } from "../sharding/run-command-cursor.ts";
import { DatabaseBase } from "./database-base.ts";

/** The methods of `Database` that concern shards. */
export abstract class DatabaseSharding extends DatabaseBase {
  /** Reports on the shards, the routers, the balancer and each sharded collection of the cluster. */
  async printShardingStatus(verbose: boolean = false): Promise<CommandResult<Document>> {
    const { shardingStatus } = await import("../sharding/status.ts");
    return new CommandResult("StatsResult", await shardingStatus(this, Boolean(verbose)));
  }

  /** Returns a cursor over the faults in the sharding metadata of its collections. */
  checkMetadataConsistency(options?: Document): RunCommandCursor {
    return new RunCommandCursor(this[SCOPE], this.getName(), { checkMetadataConsistency: 1, ...options });
  }
}
