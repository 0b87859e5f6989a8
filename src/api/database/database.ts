import type { AggregateOptions, Document } from "mongodb";
import { MongoshRuntimeError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { isServerError, ServerCode } from "../commands.ts";
import { type AggregateArguments, AggregationCursor, startAggregation } from "../cursor/aggregation-cursor.ts";
import type { explainCall } from "../show/explain-call.ts";
import { DatabaseRetired } from "./retired.ts";

/** A database of a connection. */
export class Database extends DatabaseRetired {
  /** Runs a pipeline that needs no collection, such as one that starts with `$documents` or `$currentOp`. */
  async aggregate<Item = Document>(...args: AggregateArguments): Promise<AggregationCursor<Item>> {
    return await startAggregation<Item>(this[SCOPE], this.driver, args);
  }

  /** Runs an SQL query, which only Atlas Data Federation can. */
  async sql<Item = Document>(statement: string, options?: AggregateOptions): Promise<AggregationCursor<Item>> {
    requireType("sql", "statement", statement, "string");
    const $sql = { statement, format: "jdbc", dialect: "mongosql", formatVersion: 1 };
    const cursor = await this.aggregate<Item>([{ $sql }], options);
    try {
      if (cursor instanceof AggregationCursor) await cursor.hasNext();
      return cursor;
    } catch (cause) {
      if (!isServerError(cause, ServerCode.UnknownStage)) throw cause;
      throw new MongoshRuntimeError("sql() needs Atlas Data Federation: this server has no $sql stage", undefined, {
        cause,
      });
    }
  }

  /**
   * Reads the data of a topic of `show`.
   *
   * @internal
   */
  async readTopic(topic: string, argument?: string): Promise<unknown> {
    const database = new Database(this[SCOPE].outsideTransaction, this.getName());
    return await (await import("../show/readers.ts")).readTopic(database, topic, argument);
  }

  /**
   * Does the work of `show plan` for a method that returns no cursor.
   *
   * @internal
   */
  async explainCall(...args: Parameters<typeof explainCall>): Promise<Document> {
    return await (await import("../show/explain-call.ts")).explainCall(...args);
  }
}
