import type {
  Binary,
  ClientEncryption as Encrypter,
  ClientEncryptionDataKeyProvider as Provider,
  ClientEncryptionRewrapManyDataKeyResult,
  DataKey,
  Document,
  UUID,
} from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { isPlainObject } from "../../base/value-kinds.ts";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { requireArguments, requireType } from "../arguments/checks.ts";
import type { Collection } from "../collection/collection.ts";
import type { Cursor } from "../cursor/cursor.ts";
import { DeleteResult } from "../results.ts";
import { authorizeMasterKey, requireFields } from "./options.ts";

/** What a new data key may be given. */
export interface DataKeyOptions {
  /** Which of the provider's keys encrypts it. A local provider has only one. */
  masterKey?: Document;
  keyAltNames?: string[];
  /** The 96 bytes of the key itself, which are otherwise random. */
  keyMaterial?: Binary | Uint8Array;
}

/** The arguments of `createKey` after the provider. */
export type DataKeyArguments =
  | [namesOrOptions?: string[] | DataKeyOptions]
  | [masterKey: Document | "" | undefined, namesOrOptions?: string[] | DataKeyOptions];

const DATA_KEY_OPTIONS = ["masterKey", "keyAltNames", "keyMaterial"];

function namesOrOptions(given: unknown): DataKeyOptions {
  if (Array.isArray(given)) return { keyAltNames: given };
  if (given == null) return {};
  if (isPlainObject(given) && Object.keys(given).every((name) => DATA_KEY_OPTIONS.includes(name))) return given;
  throw new MongoshInvalidInputError(
    `createKey() takes a list of names, or options among ${DATA_KEY_OPTIONS.join(", ")}`,
  );
}

function dataKeyOptions(provider: string, [first, second]: DataKeyArguments): DataKeyOptions {
  // Scripts for the old shell give "" as a local provider's master key.
  if (first === "" && provider === "local") return namesOrOptions(second);
  if (typeof first === "string") {
    throw new MongoshInvalidInputError(
      'A master key is a document, not a string, as in createKey("aws", { region, key })',
      "COMMON-10003",
    );
  }
  if (Array.isArray(first) && second !== undefined) {
    throw new MongoshInvalidInputError("createKey() takes the key's names as its last argument");
  }
  const isMasterKey = isPlainObject(first) && !DATA_KEY_OPTIONS.some((name) => name in first);
  return { ...isMasterKey ? { masterKey: first } : namesOrOptions(first), ...namesOrOptions(second) };
}

/** The collection of data keys, each stored encrypted by a master key. */
export class KeyVault extends ApiObject {
  readonly #keys: Collection<DataKey>;
  readonly #encrypter: Encrypter;

  constructor(keys: Collection<DataKey>, encrypter: Encrypter) {
    super();
    this.#keys = keys;
    this.#encrypter = encrypter;
  }

  /** Makes a data key, and gives its id. */
  async createKey(provider: Provider, ...rest: DataKeyArguments): Promise<UUID> {
    requireType("createKey", "provider", provider, "string");
    const options = dataKeyOptions(provider, rest);
    await authorizeMasterKey(this.#keys[SCOPE].context, options.masterKey);
    return await this.#encrypter.createDataKey(provider, options as never);
  }

  /** Gives the data key with this id, or null. */
  async getKey(id: Binary): Promise<DataKey | null> {
    requireArguments("getKey", { id });
    return await this.#encrypter.getKey(id);
  }

  /** Gives the data key with this name, or null. */
  async getKeyByAltName(name: string): Promise<DataKey | null> {
    requireType("getKeyByAltName", "name", name, "string");
    return await this.#encrypter.getKeyByAltName(name);
  }

  /** Returns a cursor over all data keys. */
  getKeys(): Cursor<DataKey> {
    return this.#keys.find({}, undefined, { readConcern: { level: "majority" } });
  }

  /** Deletes a data key. What it has encrypted can never be read again. */
  async deleteKey(id: Binary): Promise<DeleteResult> {
    requireArguments("deleteKey", { id });
    return new DeleteResult(await this.#encrypter.deleteKey(id));
  }

  /** Gives a data key one more name, and returns the key as it was. */
  async addKeyAlternateName(id: Binary, name: string): Promise<DataKey | null> {
    requireArguments("addKeyAlternateName", { id });
    requireType("addKeyAlternateName", "name", name, "string");
    return await this.#encrypter.addKeyAltName(id, name);
  }

  /** Takes a name from a data key, and returns the key as it was. */
  async removeKeyAlternateName(id: Binary, name: string): Promise<DataKey | null> {
    requireArguments("removeKeyAlternateName", { id });
    requireType("removeKeyAlternateName", "name", name, "string");
    return await this.#encrypter.removeKeyAltName(id, name);
  }

  /** Encrypts the data keys that match anew, with another master key if one is given. */
  async rewrapManyDataKey(
    filter: Document = {},
    options?: { provider: Provider; masterKey?: Document },
  ): Promise<ClientEncryptionRewrapManyDataKeyResult> {
    if (options != null) requireFields("The options of rewrapManyDataKey()", options, "provider");
    await authorizeMasterKey(this.#keys[SCOPE].context, options?.masterKey);
    return await this.#encrypter.rewrapManyDataKey(filter, options as never);
  }

  /** The drivers' name for `createKey`. */
  async createDataKey(provider: Provider, ...rest: DataKeyArguments): Promise<UUID> {
    return await this.createKey(provider, ...rest);
  }

  /** The drivers' name for `addKeyAlternateName`. */
  async addKeyAltName(id: Binary, name: string): Promise<DataKey | null> {
    return await this.addKeyAlternateName(id, name);
  }

  /** The drivers' name for `removeKeyAlternateName`. */
  async removeKeyAltName(id: Binary, name: string): Promise<DataKey | null> {
    return await this.removeKeyAlternateName(id, name);
  }

  override [DESCRIBE](): string {
    return `KeyVault class for ${this.#keys.getMongo().getURI()}`;
  }
}
