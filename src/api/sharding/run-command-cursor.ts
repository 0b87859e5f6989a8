import type { Document, RunCommandCursor as DriverCursor } from "mongodb";
import { requireType } from "../arguments.ts";
import { CursorBase } from "../cursor/cursor-base.ts";
import type { Scope } from "../scope.ts";

/** The results of a command that opens a cursor, such as `checkMetadataConsistency`. */
export class RunCommandCursor extends CursorBase<Document, DriverCursor> {
  /** Nothing is sent until it is read. */
  constructor(scope: Scope, database: string, command: Document) {
    const db = scope.driverDb(database);
    super(scope, db.runCursorCommand(command, { ...db.bsonOptions, session: scope.session?.driver }));
  }

  /** Sets how many documents each fetch after the first brings. */
  batchSize(count: number): this {
    requireType("batchSize", "count", count, "number");
    this.driver.setBatchSize(count);
    return this;
  }

  /** Limits the time that the server works on it. To be called before the first read. */
  maxTimeMS(milliseconds: number): this {
    requireType("maxTimeMS", "milliseconds", milliseconds, "number");
    // The driver's setMaxTimeMS() puts it in each getMore, where a server takes it only for a tailable cursor.
    Object.assign(this.driver, { command: { ...this.driver.command, maxTimeMS: milliseconds } });
    return this;
  }
}
