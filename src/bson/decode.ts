// Decodes the server's BSON into the values that scripts see, marked for whole printing as they are made.
import { BSON, type DeserializeOptions, type Document } from "bson";
import { mark } from "../inspect/mark.ts";
import { inheritWholeHooks } from "../inspect/whole.ts";
import { Decoder, type Makers } from "./decoder.ts";

const MAKERS: Makers = { ...BSON, mark };

/** Decodes the document that starts at `offset`. */
export function decodeDocument(bytes: Uint8Array, offset = 0, options?: DeserializeOptions): Document {
  inheritWholeHooks();
  return new Decoder(MAKERS, bytes, offset, options).document();
}
