// Has the driver read replies with the shell's decoder, since the bson package's loses dates beyond JavaScript's
// range, the flags of patterns, and dotted collection names in a DBRef.
//
// The driver has no option for that, but decodes every reply, error and document of a cursor in one method. That is
// wrapped here, and check.ts tests that the wrapper takes effect. Other clients in the process are not affected.
import { BSON, type BSONSerializeOptions, type Document } from "mongodb";
import internals from "mongodb/lib/cmap/wire_protocol/on_demand/document.js";
import responses from "mongodb/lib/cmap/wire_protocol/responses.js";
import { remember } from "../base/stored/form.ts";
import { Decoder, type ValueFactory } from "../bson/decoding/decoder.ts";
import { withWarningsTo } from "../bson/warnings.ts";
import { prototypeOf, type Reply } from "./internals.ts";

const FACTORY: ValueFactory = { ...BSON, mark: (value, form) => form === undefined ? value : remember(value, form) };

/** Tells the shell's clients by the identity of their `fieldsAsRaw`, the only object that reaches each decoding. */
const warners = new WeakMap<object, (message: string) => void>();

/** Decodes a document as the sandbox does, but into the driver's classes. */
export function decodeExactly(bytes: Uint8Array): Document {
  return new Decoder(FACTORY, bytes, 0).document();
}

function asksForOtherTypes(options: BSONSerializeOptions): boolean {
  const { bsonRegExp, useBigInt64, promoteBuffers, promoteLongs, promoteValues } = options;
  return Boolean(bsonRegExp || useBigInt64 || promoteBuffers || promoteLongs || promoteValues === false);
}

const prototype = prototypeOf<Reply>(internals, "OnDemandDocument", "toObject");
const responsePrototype = prototypeOf<Reply>(responses, "MongoDBResponse", "toObject");
const { toObject } = prototype;
prototype.toObject = function (options) {
  const warn = options?.fieldsAsRaw && warners.get(options.fieldsAsRaw);
  if (!warn || (options.raw && !this.isExplain)) return toObject.call(this, options);
  const asked = asksForOtherTypes(options) && !this.isExplain ? options : undefined;
  const decoder = new Decoder(FACTORY, this.toBytes(), 0, asked);
  return withWarningsTo(
    warn,
    () => Object.prototype.isPrototypeOf.call(responsePrototype, this) ? decoder.reply() : decoder.document(),
  );
};

/** The options that make a client's replies exact. */
export function exactReplyOptions(warn: (message: string) => void): BSONSerializeOptions {
  const fieldsAsRaw = {};
  warners.set(fieldsAsRaw, warn);
  return { fieldsAsRaw };
}

/** Whether a command that has succeeded as a whole lists writes that failed. */
export function hasWriteErrors(reply: unknown): boolean {
  const fields = reply as Reply;
  return fields.has("writeErrors") || Boolean(fields.get("nErrors", BSON.BSONType.int));
}
