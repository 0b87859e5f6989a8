import type { Document, Long } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { bsonTypeOf, isDocument } from "../../base/value-kinds.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { isServerError, selfReportOptions, sendRead, ServerCode } from "../commands.ts";
import { optionalFields } from "../documents.ts";
import { isSharded, topologyFacts } from "../connection/topology.ts";
import { DatabaseServer } from "./server.ts";

/** The methods of `Database` for running operations, the profiler and the server's log. */
export abstract class DatabaseDiagnostics extends DatabaseServer {
  /** Lists the running operations that match. `true` or `$all` adds idle ones; `$ownOps` keeps the user's own. */
  async currentOp(filter?: boolean | Document): Promise<{ inprog: Document[]; ok: 1 }> {
    // Scripts for the old shell write 1 for true.
    const isFlag = typeof filter === "boolean" || typeof filter === "number";
    const given = isFlag ? { $all: filter } : optionalFields("currentOp", "filter", filter);
    const { $all, $ownOps, $truncateOps, ...match } = given as Document;
    const $currentOp = { allUsers: !$ownOps, idleConnections: Boolean($all), truncateOps: Boolean($truncateOps) };
    const scope = this[SCOPE];
    const options = selfReportOptions(scope);
    try {
      const cursor = scope.driverDb("admin").aggregate([{ $currentOp }, { $match: match }], options);
      return { inprog: await cursor.toArray(), ok: 1 };
    } catch (error) {
      const isOwnOnMongos = $ownOps && topologyFacts(scope.connection.client).role === "mongos";
      if (!isOwnOnMongos || !isServerError(error, ServerCode.Unauthorized)) throw error;
    }
    const { ownOperationsOnRouters } = await import("../connection/routers.ts");
    const inprog = await ownOperationsOnRouters(scope, $currentOp, match, options);
    scope.context.warn(
      "currentOp() lists your operations on the mongos. Those on the shards need the inprog privilege.",
    );
    return { inprog, ok: 1 };
  }

  /** Asks the server to end an operation, given by the `opid` that `currentOp` shows. */
  async killOp(opid: number | Long | string): Promise<Document> {
    const scope = this[SCOPE];
    // The opid of a shard is text, and any mongos passes it on.
    if (typeof opid === "string" || !isSharded(scope.connection.client)) {
      return await this.adminCommand({ killOp: 1, op: opid });
    }
    return await (await import("../connection/routers.ts")).killOnRouter(scope, opid);
  }

  /** Gives the profiler's level and thresholds. */
  async getProfilingStatus(): Promise<Document> {
    return await sendRead(this[SCOPE], this.getName(), { profile: -1 });
  }

  /** Has the profiler record nothing (0), slow operations (1) or all (2). A number as the options is `slowms`. */
  async setProfilingLevel(level: number, options?: number | Document): Promise<Document> {
    requireType("setProfilingLevel", "level", level, "number");
    if (!(level >= 0 && level <= 2)) {
      throw new MongoshInvalidInputError(
        `The profiling level is 0 (off), 1 (slow operations) or 2 (all), not ${level}`,
      );
    }
    const isThreshold = options !== undefined && options !== null && !isDocument(options);
    const fields = isThreshold
      ? { slowms: options }
      : optionalFields("setProfilingLevel", "options", options as Document);
    return await this.runCommand({ profile: level, ...fields });
  }

  /** Gives the verbosity of each component of the server's log. */
  async getLogComponents(): Promise<Document> {
    return (await sendRead(this[SCOPE], "admin", { getParameter: 1, logComponentVerbosity: 1 })).logComponentVerbosity;
  }

  /** Sets the verbosity of the server's log, or of one component such as `storage.journal`. */
  async setLogLevel(level: number, component?: string): Promise<Document> {
    if (bsonTypeOf(level) === undefined) requireType("setLogLevel", "level", level, "number");
    if (component !== undefined) requireType("setLogLevel", "component", component, "string");
    const path = component ? component.split(".") : [];
    const logComponentVerbosity = path.reduceRight<Document>((inner, name) => ({ [name]: inner }), {
      verbosity: level,
    });
    return await this.adminCommand({ setParameter: 1, logComponentVerbosity });
  }
}
