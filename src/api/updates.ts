import { type Document, MongoInvalidArgumentError } from "mongodb";
import { isDocument } from "../base/value-kinds.ts";
import type { Context } from "./context.ts";
import { hasOperators, withPlainOperators } from "./crud-documents.ts";
import { warnOfNestedSorts } from "./key-order.ts";

/** Update operators, or the stages of a pipeline. */
export type Update = Document | Document[];

/** Readies an update for the driver. */
export function preparedUpdate(context: Context, update: Update): Update {
  const plain = withPlainOperators(update);
  warnOfNestedSorts(context, plain);
  return plain;
}

/** The same, for a method that cannot replace a document. */
export function preparedOperators(context: Context, method: string, update: Update = {}): Update {
  if (!isDocument(update) || hasOperators(update)) return preparedUpdate(context, update);
  throw new MongoInvalidArgumentError(
    `${method}() needs update operators, such as { $set: { … } }, or a pipeline. To replace a document, use ` +
      (method === "findOneAndUpdate" ? "findOneAndReplace()" : "replaceOne()"),
  );
}
