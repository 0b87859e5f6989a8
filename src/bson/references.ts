import type { BSON, DBRef, Document, ObjectId } from "bson";
import { formOf, remember } from "../base/stored/form.ts";

type BsonPackage = Pick<typeof BSON, "DBRef">;

/** Makes a reference. The bson package alone would take the collection "fs.files" for "files" in the database "fs". */
export function reference(bson: BsonPackage, collection: string, id: unknown, db?: string, fields?: Document): DBRef {
  const made = new bson.DBRef("", id as ObjectId, db, fields);
  made.collection = collection;
  return made;
}

/** The reference that a document spells, if it has `$ref`, `$id`, perhaps `$db`, and no other `$` key. */
export function asReference(bson: BsonPackage, document: Document): DBRef | undefined {
  if (typeof document.$ref !== "string" || document.$id == null) return undefined;
  const { $ref, $id, $db, ...fields } = document;
  if ("$db" in document && typeof $db !== "string") return undefined;
  if (Object.keys(fields).some((key) => key[0] === "$")) return undefined;
  const made = reference(bson, $ref, $id, $db, fields);
  const form = formOf(document);
  if (form === undefined) return made;
  remember(fields, { ...form, order: form.order?.filter((key) => key[0] !== "$") });
  return remember(made, form);
}

/** Sets a field, also one named `__proto__`, which plain assignment would take for the prototype. */
export function setField(document: Document, key: string, value: unknown): void {
  if (key !== "__proto__") document[key] = value;
  else Object.defineProperty(document, key, { value, writable: true, enumerable: true, configurable: true });
}
