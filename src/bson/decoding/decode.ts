// Decodes the server's BSON for scripts. Each value is marked as it is made, so that it prints with no depth limit.
import { BSON, type DeserializeOptions, type Document } from "bson";
import { mark } from "../../inspect/mark.ts";
import { inheritWholeHooks } from "../../inspect/whole.ts";
import { Decoder, type ValueFactory } from "./decoder.ts";

const FACTORY: ValueFactory = { ...BSON, mark };

/** Decodes the document that starts at `offset`. */
export function decodeDocument(bytes: Uint8Array, offset = 0, options?: DeserializeOptions): Document {
  inheritWholeHooks();
  return new Decoder(FACTORY, bytes, offset, options).document();
}
