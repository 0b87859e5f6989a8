// Builds and hides indexes.
import type { Document } from "mongodb";
import { SCOPE } from "../api-object.ts";
import { sendWrite } from "../commands.ts";
import type { Context } from "../context.ts";
import { optionalFields, requireDocument } from "../arguments/checks.ts";
import { warnOfNumberLikeKeys } from "../arguments/key-order.ts";
import { withWriteConcern } from "../arguments/concerns.ts";
import type { AnyCollection } from "./collection.ts";

/** How many members must have built an index before it is ready: a count, "majority", "votingMembers" or a tag. */
export type CommitQuorum = number | string;

/** The fields of an index and their kinds. A Map keeps number-like names in the order given. */
export type IndexKeys = Document | Map<string, unknown>;

const INDEX_FIELDS: ReadonlySet<string> = new Set(
  `name v unique prepareUnique sparse hidden background partialFilterExpression expireAfterSeconds collation clustered
  storageEngine weights default_language language_override textIndexVersion 2dsphereIndexVersion finestIndexedLevel
  coarsestIndexedLevel bits min max bucketSize wildcardProjection`.split(/\s+/),
);

const COMMAND_FIELDS: ReadonlySet<string> = new Set([
  "writeConcern",
  "commitQuorum",
  "comment",
  "maxTimeMS",
  "timeoutMS",
  "rawData",
  "session",
]);

/** An entry of `getIndexes()` has these, and scripts that copy indexes pass such an entry as the options. */
const LISTING_FIELDS: ReadonlySet<string> = new Set(["key", "ns"]);

export function keyEntries(keys: IndexKeys): [string, unknown][] {
  return keys instanceof Map ? [...keys] : Object.entries(keys);
}

/** Gives the specification of each index, and the options that belong to the command as a whole. */
function indexSpecs(
  context: Context,
  patterns: IndexKeys[],
  options: Document,
): { indexes: Document[]; commandOptions: Document } {
  const shared: Document = {};
  const commandOptions: Document = {};
  for (const [name, value] of Object.entries(withWriteConcern(options))) {
    if (value === undefined || LISTING_FIELDS.has(name)) continue;
    if (name === "version") shared.v = value;
    else if (INDEX_FIELDS.has(name)) shared[name] = value;
    else if (COMMAND_FIELDS.has(name)) commandOptions[name] = value;
    else context.warn(`${JSON.stringify(name)} is not an index option, and was left out`);
  }
  const indexes = patterns.map((key) => {
    warnOfNumberLikeKeys(context, key);
    return { ...shared, name: shared.name ?? keyEntries(key).flat().join("_"), key };
  });
  return { indexes, commandOptions };
}

export async function buildIndexes(
  collection: AnyCollection,
  method: string,
  patterns: IndexKeys[],
  given?: Document,
  quorum?: CommitQuorum,
): Promise<string[]> {
  for (const keys of patterns) requireDocument(method, "keys", keys);
  const scope = collection[SCOPE];
  const { indexes, commandOptions } = indexSpecs(scope.context, patterns, optionalFields(method, "options", given));
  if (quorum !== undefined) commandOptions.commitQuorum = quorum;
  await sendWrite(
    scope,
    collection.getDB().getName(),
    { createIndexes: collection.getName(), indexes },
    commandOptions,
  );
  return indexes.map(({ name }) => name);
}

export async function setIndexHidden(
  collection: AnyCollection,
  index: string | IndexKeys,
  hidden: boolean,
): Promise<Document> {
  warnOfNumberLikeKeys(collection[SCOPE].context, index);
  const which = typeof index === "string" ? { name: index } : { keyPattern: index };
  return await collection.getDB().runCommand({ collMod: collection.getName(), index: { ...which, hidden } });
}
