// Lists of plain documents are encoded here, once, and the host passes the bytes on to the server.
import { BSON } from "bson";
import { copyWithForm } from "../../base/stored/form.ts";
import { DocumentEncoder, isPlainDocument } from "../../bson/encoding/encode.ts";
import type { Request } from "../../protocol/messages.ts";
import { BulkWriteResult } from "../../protocol/values/bulk-error.ts";
import { copyForDriver } from "../../protocol/values/codec.ts";
import type { Caller, ShellTask } from "../calls/caller.ts";
import { callGuard, codec, deliver, request } from "../calls/remote.ts";
import { checkInterrupt } from "../interrupt/runs.ts";
import { ApiProxy } from "./api-proxy.ts";

/** A codec's side without references, so a cursor or a collection inside a document is refused. */
const PLAIN_SIDE = { bson: BSON, referenceOf: () => undefined, resolve() {} };

/** What the host would have made of a value. */
export function simplify(value: unknown, depth: number): unknown {
  return copyForDriver(PLAIN_SIDE, value, depth);
}

function isPlainList(documents: unknown): documents is Record<string, unknown>[] {
  // Unlike `every`, this visits the holes of a sparse array.
  return Array.isArray(documents) && documents.length > 0 &&
    documents.findIndex((each) => !isPlainDocument(each)) === -1;
}

/** Gives the result of `method`, or undefined if nothing was sent and the documents must go the plain way. */
export function* insertEncoded(
  caller: Caller,
  collection: ApiProxy,
  method: "insertMany" | "bulkWrite",
  documents: unknown,
  options: unknown,
): ShellTask {
  if (!isPlainList(documents)) return undefined;
  callGuard.getStore()?.(collection, method, [documents, options]);
  const encoder = new DocumentEncoder(simplify);
  const ids = documents.map((document, index) => {
    if ((index & 1023) === 0) checkInterrupt();
    return encoder.add(document);
  });
  const message: Request = {
    target: ApiProxy.referenceOf(collection),
    action: "call",
    member: "insertEncoded",
    args: codec.encode([method, encoder.bytes, encoder.length, options]),
    transfer: [encoder.bytes.buffer],
  };
  try {
    return yield request(caller, message, (value) => {
      const result = deliver(value, collection) as { insertedIds: unknown[] } | undefined;
      if (result !== undefined) ids.forEach((id, index) => result.insertedIds[index] = id);
      return result;
    });
  } catch (error) {
    const result = (error as { result?: unknown } | null)?.result;
    if (result instanceof BulkWriteResult) fillInDocuments(result, documents, ids);
    throw error;
  }
}

/** The host has seen only bytes, and its error only numbers the documents. They are at hand here, and need no copy. */
function fillInDocuments(result: BulkWriteResult, documents: Record<string, unknown>[], ids: unknown[]): void {
  for (const { index, err } of result.getWriteErrors()) {
    const document = documents[index];
    err.op = document._id === undefined ? Object.assign(copyWithForm(document), { _id: ids[index] }) : document;
  }
  result.getRawResponse().insertedIds = ids.map((_id, index) => ({ index, _id }));
  for (const index of Object.keys(result.insertedIds)) result.insertedIds[+index] = ids[+index];
}
