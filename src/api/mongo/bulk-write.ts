import type * as Driver from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { ShellResult } from "../../protocol/results.ts";
import { isServerError, ServerCode } from "../commands.ts";
import { requireArray } from "../documents.ts";
import type { Scope } from "../scope.ts";
import { withWriteConcern } from "../write-concern.ts";
import { hasServerBefore } from "./topology.ts";

/** MongoDB 7.0 knows the command, but only a draft of it. */
const WIRE_VERSION_8_0 = 25;
const WRITE_NAMES = ["insertOne", "updateOne", "updateMany", "replaceOne", "deleteOne", "deleteMany"];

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

/** The driver would send a write that it does not know as `{}`, and take anything but an array for no writes. */
function checkWrites(writes: readonly Driver.ClientBulkWriteModel[]): void {
  requireArray("bulkWrite", "writes", writes);
  const place = writes.findIndex((write) => typeof write?.namespace !== "string" || !WRITE_NAMES.includes(write.name));
  if (place === -1) return;
  throw new MongoshInvalidInputError(
    `Write ${place} of bulkWrite() needs a namespace, as in "shop.orders", and a name: ${WRITE_NAMES.join(", ")}`,
  );
}

/** Sends writes to any collections of a connection, in as few commands as it takes. */
export async function bulkWrite(
  scope: Scope,
  writes: readonly Driver.ClientBulkWriteModel[],
  options?: Driver.ClientBulkWriteOptions,
): Promise<ClientBulkWriteResult> {
  checkWrites(writes);
  await scope.confirm("admin", () =>
    writes.flatMap((write) => {
      if (write.name !== "deleteMany" && write.name !== "updateMany") return [];
      const operation = { [write.name.replace("Many", "")]: 0, filter: write.filter, multi: true };
      return { bulkWrite: 1, ops: [operation], nsInfo: [{ ns: write.namespace }] };
    }), options);
  const inherited = scope.session?.driver.inTransaction() ? undefined : scope.driverDb("admin").writeConcern;
  const given = scope.options({ ...inherited && { writeConcern: inherited }, ...withWriteConcern(options) });
  try {
    return new ClientBulkWriteResult(await scope.connection.client.bulkWrite(writes, given));
  } catch (error) {
    if (error instanceof Error && error.cause instanceof Error && error.name === "MongoClientBulkWriteError") {
      // The driver's own message names no cause.
      const isTooOld = isServerError(error.cause, ServerCode.CommandNotFound) ||
        hasServerBefore(scope.connection.client, WIRE_VERSION_8_0);
      error.message = isTooOld
        ? "A bulkWrite() across collections needs MongoDB 8.0 or later. Use db.<collection>.bulkWrite()"
        : `${error.message}: ${error.cause.message}`;
    }
    throw error;
  }
}
