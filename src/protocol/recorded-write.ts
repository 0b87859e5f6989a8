/** The calls that add one write to a `Bulk`, such as `[["find", filter], ["upsert"], ["updateOne", update]]`. */
export type RecordedWrite = [method: string, argument?: unknown][];
