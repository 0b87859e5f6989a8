import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { isPlainObject } from "../../base/value-kinds.ts";
import type { Context } from "../context.ts";

/** Throws unless the caller may use this master key, which can name an address of its own. */
export async function authorizeMasterKey(context: Context, masterKey: Document | null | undefined): Promise<void> {
  if (masterKey == null) return;
  if (!isPlainObject(masterKey)) throw new MongoshInvalidInputError("A masterKey must be a document");
  // The region becomes a part of the service's host name.
  if ("region" in masterKey && !/^[\w-]+$/.test(String(masterKey.region))) {
    throw new MongoshInvalidInputError('The region of a masterKey must be a plain name, such as "eu-west-1"');
  }
  await context.authorizeEncryption({ masterKey });
}
