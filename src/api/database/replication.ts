import type { ChangeStreamOptions, Document } from "mongodb";
import { MongoshDeprecatedError } from "../../base/errors.ts";
import { CommandResult } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { ChangeStreamCursor } from "../change-stream/change-stream-cursor.ts";
import { lagReport, oplogReport, type ReplicationInfo, replicationInfo } from "../replica-set/reports.ts";
import { DatabaseEncryption } from "./encryption.ts";

/** The methods of `Database` that read the oplog or follow it. */
export abstract class DatabaseReplication extends DatabaseEncryption {
  /** Follows the changes to all collections of the database. */
  async watch<Item = Document>(
    pipeline?: readonly Document[] | ChangeStreamOptions,
    options?: ChangeStreamOptions,
  ): Promise<ChangeStreamCursor<Item>> {
    const watched = { scope: this[SCOPE], name: this.getName(), watchable: () => this.driver };
    return await ChangeStreamCursor.open(watched, pipeline, options);
  }

  /** Gives the size of the oplog, and the time that it covers. */
  async getReplicationInfo(): Promise<ReplicationInfo> {
    return await replicationInfo(this[SCOPE]);
  }

  /** Reports the size of the oplog and the time that it covers. */
  async printReplicationInfo(): Promise<CommandResult> {
    return new CommandResult("StatsResult", await oplogReport(this[SCOPE]));
  }

  /** Reports how far each secondary is behind. */
  async printSecondaryReplicationInfo(): Promise<CommandResult> {
    return new CommandResult("StatsResult", await lagReport(this[SCOPE]));
  }

  /** Always throws: it is now `printSecondaryReplicationInfo`. */
  printSlaveReplicationInfo(): never {
    throw new MongoshDeprecatedError("printSlaveReplicationInfo() is gone. Use printSecondaryReplicationInfo()");
  }

  /** Allows reads from a secondary, for the whole connection. */
  setSecondaryOk(): void {
    this.getMongo().setSecondaryOk();
  }

  /** The old shell's name for `setSecondaryOk`. */
  setSlaveOk(isAllowed?: boolean): void {
    this.getMongo().setSlaveOk(isAllowed);
  }
}
