// The operations that are running. Any value in a command may be a secret, so only names are taken from it.
import type { Document } from "mongodb";
import { isDocument } from "../../base/value-kinds.ts";
import type { OperationList, RunningOperation } from "../../inspect/show/ops.ts";
import { SCOPE } from "../api-object.ts";
import { diagnosticOptions, isServerError, ServerCode } from "../commands.ts";
import type { Database } from "../database/database.ts";
import { topologyFacts } from "../connection/topology.ts";

const LONGEST_SHAPE = 400;

/** A query with each value replaced by `?`, as in `{ total: { $gt: ? } }`. */
function shapeOf(value: unknown): string {
  if (Array.isArray(value)) return value.some(isDocument) ? `[${value.map(shapeOf).join(", ")}]` : "[?]";
  if (!isDocument(value)) return "?";
  const fields = Object.entries(value).map(([name, inner]) => `${name}: ${shapeOf(inner)}`);
  return fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}";
}

function queryOf(command: Document): string {
  if (Array.isArray(command.indexes)) return command.indexes.map((index) => index?.name).join(", ");
  const statement = (command.updates ?? command.deletes)?.[0];
  const query = command.filter ?? command.pipeline ?? command.query ?? command.q ?? statement?.q;
  if (query === undefined) return "";
  // A shard is sent a change stream as the server's own stages, which fill a page.
  const isStream = Array.isArray(query) && isDocument(query[0]) && "$_internalChangeStreamOplogMatch" in query[0];
  const shape = isStream ? "[{ $changeStream: ? }]" : shapeOf(query);
  return shape.length > LONGEST_SHAPE ? `${shape.slice(0, LONGEST_SHAPE).toWellFormed()}…` : shape;
}

function stateOf(
  { type, killPending, waitingForLock, waitingForFlowControl, progress, transaction }: Document,
): string {
  if (type === "idleSession") return "idle";
  if (killPending) return "being killed";
  if (waitingForLock) return "awaits lock";
  if (waitingForFlowControl) return "throttled";
  if (Number(progress?.total) > 0) return `${Math.floor(100 * Number(progress.done) / Number(progress.total))}% done`;
  return transaction?.timeOpenMicros === undefined ? "" : "transaction";
}

function nameOf({ type, op, command = {} }: Document): string {
  if (type === "idleSession") return "transaction";
  const [name = op] = Object.keys(command);
  // One statement of a write, or a command too large to report, does not start with its name.
  return op === "command" || op === "none" ? name.replace("$truncated", "command") : OP_NAMES[op] ?? op;
}

const OP_NAMES: Record<string, string> = { query: "find", getmore: "getMore", remove: "delete" };

/**
 * The entries for a cluster's coordinators, and for each role in a resharding, have other fields than ordinary ones.
 */
function coordinatedWork(operation: Document): Partial<RunningOperation> | undefined {
  const { opid, desc, currentPhase = "" } = operation;
  if (opid === undefined && /^\w+Coordinator$/.test(desc)) return { command: desc, state: currentPhase };
  const role = ["coordinator", "donor", "recipient"].find((role) => `${role}State` in operation);
  if (role === undefined) return undefined;
  return {
    micros: Number(operation.totalOperationTimeElapsedSecs ?? 0) * 1e6,
    command: operation.provenance ?? "reshardCollection",
    state: `${operation.shard ?? ""} ${role}: ${operation[`${role}State`]}`.trim(),
  };
}

export function summaryOf(operation: Document): RunningOperation {
  const { opid, microsecs_running, transaction, ns = "", command = {}, cursor, effectiveUsers = [] } = operation;
  const { clientMetadata } = operation;
  return {
    ...opid !== undefined && { opid: typeof opid === "string" ? opid : Number(opid) },
    micros: Number(microsecs_running ?? transaction?.timeOpenMicros ?? 0),
    command: nameOf(operation),
    namespace: ns.replace(/\.\$cmd(\..*)?$/, ""),
    state: stateOf(operation),
    plan: operation.planSummary ?? "",
    shape: queryOf(cursor?.originatingCommand ?? command),
    // A shard may know only the login of the mongos.
    user: effectiveUsers.map(({ user, db }: Document) => `${user}@${db}`)
      .filter((user: string) => !(clientMetadata?.mongos && user === "__system@local")).join(", "),
    // A shard's own client is the mongos.
    client: clientMetadata?.mongos?.client ?? operation.client ?? operation.client_s ?? "",
    application: operation.appName ?? "",
    ...coordinatedWork(operation),
  };
}

export async function listOperations(database: Database): Promise<OperationList> {
  const scope = database[SCOPE];
  const comment = `show ops ${crypto.randomUUID()}`;
  const $match = {
    // Not this very search, the drivers' monitoring, a member's reading of the oplog, or the server's resting threads.
    "command.comment": { $ne: comment },
    "command.maxAwaitTimeMS": { $exists: false },
    // Nor the state of a transaction's coordinator, which is no operation.
    type: { $exists: true },
    $nor: [{ op: "none", command: {} }, { op: "getmore", ns: "local.oplog.rs", appName: "OplogFetcher" }],
  };
  const options = { ...diagnosticOptions(scope), comment };
  const list = async (allUsers: boolean): Promise<OperationList> => {
    // To see one's own work on the shards takes the privilege too.
    const found = !allUsers && topologyFacts(scope.connection.client).role === "mongos"
      ? await (await import("../connection/routers.ts")).ownOperationsOnRouters(scope, {}, $match, options)
      : await scope.driverDb("admin").aggregate([{ $currentOp: { allUsers } }, { $match }], options).toArray();
    return { isOwnOnly: !allUsers, operations: found.map(summaryOf).sort((one, other) => other.micros - one.micros) };
  };
  try {
    return await list(true);
  } catch (error) {
    if (isServerError(error, ServerCode.Unauthorized)) return await list(false);
    throw error;
  }
}
