import type * as Driver from "mongodb";
import { ShellResult } from "../../protocol/results.ts";
import { noteWholeFailure } from "../bulk/lower-bound.ts";
import { isServerError, ServerCode } from "../commands.ts";
import { withOneClock } from "../connection/time-limit.ts";
import { crudOptions } from "../arguments/options.ts";
import { reviewTogether } from "../guards/guards.ts";
import type { Scope } from "../scope.ts";
import { hasServerBefore, WireVersion } from "../connection/topology.ts";

/** The result of `Mongo.bulkWrite()`. The three maps are there if `verboseResults` was asked for. */
export class ClientBulkWriteResult extends ShellResult {
  readonly acknowledged!: boolean;
  readonly insertedCount!: number;
  readonly matchedCount!: number;
  readonly modifiedCount!: number;
  readonly deletedCount!: number;
  readonly upsertedCount!: number;
  readonly insertResults!: Driver.ClientBulkWriteResult["insertResults"];
  readonly updateResults!: Driver.ClientBulkWriteResult["updateResults"];
  readonly deleteResults!: Driver.ClientBulkWriteResult["deleteResults"];

  constructor(result: Driver.ClientBulkWriteResult) {
    super();
    Object.assign(this, result);
  }
}

/** The writes in the form of the server's command, as far as the guards look at it. */
function commandOf(writes: readonly Driver.Document[]): Driver.Document {
  const ops = writes.map(({ name, filter, arrayFilters, document }, index) => {
    if (name === "insertOne") return { insert: index, document };
    const kind = name.startsWith("delete") ? "delete" : "update";
    return { [kind]: index, filter, arrayFilters, multi: name.endsWith("Many") };
  });
  return { bulkWrite: 1, ops, nsInfo: writes.map(({ namespace }) => ({ ns: namespace })) };
}

/** Sends writes to any collections of a connection, in as few commands as it takes. */
export async function bulkWrite(
  scope: Scope,
  models: readonly Driver.ClientBulkWriteModel[],
  given?: Driver.ClientBulkWriteOptions,
): Promise<ClientBulkWriteResult> {
  const { preparedWrites } = await import("./bulk-write-models.ts");
  const { FAILURE_LOG, FailureLog } = await import("../../driver/bulk-write-failures.ts");
  const options = crudOptions(scope, "bulkWrite", given);
  const ignoreUndefined = Boolean(options.ignoreUndefined ?? scope.connection.client.bsonOptions.ignoreUndefined);
  const writes = preparedWrites(scope.context, models, ignoreUndefined);
  const reviewed = await reviewTogether(scope.connection, "admin", [commandOf(writes)], options);
  const inherited = scope.inTransaction ? undefined : scope.driverDb("admin").writeConcern;
  const failures = new FailureLog();
  const chosen = { ...inherited && { writeConcern: inherited }, ...withOneClock(reviewed), [FAILURE_LOG]: failures };
  try {
    return new ClientBulkWriteResult(await scope.connection.client.bulkWrite(writes, chosen));
  } catch (error) {
    if (error instanceof Error && error.cause instanceof Error && error.name === "MongoClientBulkWriteError") {
      // The driver's own message names no cause. MongoDB 7.0 knows the command, but only a draft of it.
      const isTooOld = isServerError(error.cause, ServerCode.CommandNotFound) ||
        hasServerBefore(scope.connection.client, WireVersion["8.0"]);
      error.message = isTooOld
        ? "A bulkWrite() across collections needs MongoDB 8.0 or later. Use db.<collection>.bulkWrite()"
        : `${error.message}: ${error.cause.message}`;
      if (!isTooOld) noteWholeFailure(scope, error, error.cause);
    } else if (error instanceof Error) noteWholeFailure(scope, error, error);
    failures.complete(error);
    throw error;
  }
}
