// The driver's `find(filter, options)` has its options where the shell has a projection. There they are valid, and
// project fields that do not exist: `findOne(filter, { sort: { date: -1 } })` gives the `_id` of any one match.
import type { Document } from "mongodb";
import { isDocument } from "../../base/value-kinds.ts";
import { fieldsOf } from "../../protocol/command-effects.ts";
import type { Context } from "../context.ts";

/** Options whose value is a number. In a projection, a field of such a name is given 0 or 1. */
const COUNTS = ["limit", "skip", "batchSize", "maxTimeMS", "maxAwaitTimeMS", "timeoutMS"];
/** Options whose value is a document, an array or a name, which a projection rarely has outside an expression. */
const SPECIFICATIONS = ["projection", "sort", "hint", "collation", "readPreference", "readConcern", "comment", "let"];
/** Options that are true or false, under names that no field is likely to have. */
const FLAGS = ["allowDiskUse", "allowPartialResults", "noCursorTimeout", "returnKey", "showRecordId", "tailable"];
const OPTIONS: ReadonlySet<string> = new Set([...COUNTS, ...SPECIFICATIONS, ...FLAGS]);

function looksLikeOption(name: string, value: unknown, hasOtherFields: boolean): boolean {
  if (COUNTS.includes(name)) return typeof value === "number" && value > 1;
  if (typeof value === "string") return SPECIFICATIONS.includes(name) && !hasOtherFields && !value.startsWith("$");
  if (!Array.isArray(value) && !isDocument(value)) return FLAGS.includes(name) && !hasOtherFields;
  const fields = fieldsOf(value);
  const isExpression = Object.keys(fields).some((key) => key.startsWith("$") && key !== "$natural");
  // Beside other fields, `sort: { order: 1 }` projects `sort.order`. Nobody projects with -1.
  return SPECIFICATIONS.includes(name) && !isExpression && (!hasOtherFields || Object.values(fields).includes(-1));
}

export function warnOfOptionsAsProjection(context: Context, projection: Document): void {
  const fields = fieldsOf(projection);
  const names = Object.keys(fields);
  const suspects = names.filter((name) => OPTIONS.has(name));
  const found = suspects.filter((name) => looksLikeOption(name, fields[name], suspects.length < names.length));
  if (found.length === 0) return;
  context.warn(
    `Warning: the second argument of find() and findOne() is a projection, where "${found[0]}" names a field and is ` +
      `no option. Options go third: findOne(filter, {}, { ${found.map((name) => `${name}: …`).join(", ")} })`,
  );
}
