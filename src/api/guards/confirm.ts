// The guard behind `confirm`: counts what a command would destroy, and has the user agree to it.
import type { Db } from "mongodb";
import { counted } from "../../base/counts.ts";
import { MongoshInterruptedError } from "../../base/errors.ts";
import { visibleText } from "../../inspect/visible-text.ts";
import type { Connection } from "../connection/connection.ts";
import { type Destruction, destructionBy } from "./destruction.ts";
import type { Command } from "./guards.ts";

/** Counting reads every document. Past this time, the collection's own estimate will do. */
const COUNT_LIMIT_MS = 1000;
const MISSING = "it does not exist";

/** Describes how much would be lost. It counts outside any session, since a failed count would abort a transaction. */
async function sizeOf(db: Db, collection: string | undefined): Promise<string> {
  const filter = collection === undefined ? {} : { name: collection };
  const listed = await db.listCollections(filter, { nameOnly: true, authorizedCollections: true }).toArray();
  if (collection !== undefined && listed.length === 0) return MISSING;
  if (collection !== undefined && listed[0].type === "view") return "a view, with no documents of its own";
  const stores = listed.filter(({ name, type }) =>
    collection !== undefined || (type !== "view" && !name.startsWith("system."))
  );
  const deadline = Date.now() + COUNT_LIMIT_MS;
  let total = 0;
  let isExact = true;
  for (const { name } of stores) {
    const maxTimeMS = deadline - Date.now();
    const exact = maxTimeMS > 0
      ? await db.collection(name).countDocuments({}, { maxTimeMS }).catch(() => undefined)
      : undefined;
    isExact &&= exact !== undefined;
    total += Number(exact ?? await db.collection(name).estimatedDocumentCount());
  }
  const documents = `${isExact ? "" : "about "}${counted(total, "document")}`;
  return collection === undefined ? `${documents} in ${counted(stores.length, "collection")}` : documents;
}

/** Gives nothing if there is nothing to ask. */
async function described(connection: Connection, destruction: Destruction): Promise<string | undefined> {
  const { action, database, collection, isOutput } = destruction;
  const db = connection.client.db(database, { readPreference: "primaryPreferred" });
  const size = await sizeOf(db, collection).catch(() => "its documents cannot be counted");
  if (isOutput && size === MISSING) return undefined;
  if (collection === undefined) return `drop the database ${database} (${size})`;
  const object = action === "drop" || action === "replace" ? "the collection" : "everything in";
  return `${action} ${object} ${database}.${collection} (${size})`;
}

/** Throws unless the commands destroy nothing, or the user agrees to all of it. Gives whether it has asked. */
export async function confirmCommands(connection: Connection, commands: Command[]): Promise<boolean> {
  const { bsonOptions } = connection.client;
  const found = commands.flatMap((command) =>
    destructionBy(command, Boolean(command.options.ignoreUndefined ?? bsonOptions.ignoreUndefined))
  );
  const actions: string[] = [];
  for (const destruction of new Map(found.map((each) => [JSON.stringify(each), each])).values()) {
    const action = await described(connection, destruction);
    if (action !== undefined) actions.push(action);
  }
  if (actions.length === 0) return false;
  // Ctrl+C may have ended the counting.
  if (connection.isStopping || connection.hasHungUp) throw new MongoshInterruptedError();
  await connection.context.confirm!(visibleText(actions.join(" and ")), connection);
  return true;
}
