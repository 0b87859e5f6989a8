import type { DataKey } from "mongodb";
import { MongoshInterruptedError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import type { Collection } from "../collection/collection.ts";
import { isServerError, ServerCode } from "../commands.ts";
import type { Mongo } from "../mongo/mongo.ts";
import { ClientEncryption } from "./client-encryption.ts";
import { encrypterFor } from "./driver-options.ts";
import { KeyVault } from "./key-vault.ts";
import { type EncryptionOptions, splitNamespace } from "./options.ts";

/** Creates the unique index on `keyAltNames`, if it is missing, so that no two keys can share a name. */
async function indexNames(keys: Collection<DataKey>): Promise<void> {
  const driver = keys[SCOPE].driverDb(keys.getDB().getName()).collection(keys.getName());
  try {
    if ((await driver.indexes()).some(({ key }) => Object.keys(key).join() === "keyAltNames")) return;
  } catch (error) {
    if (!isServerError(error, ServerCode.NamespaceNotFound)) throw error;
  }
  // To a unique index, two empty lists are the same value.
  const update = { $unset: { keyAltNames: "" }, $currentDate: { updateDate: true } } as const;
  await driver.updateMany({ keyAltNames: { $size: 0 } }, update);
  const partialFilterExpression = { keyAltNames: { $exists: true } };
  await driver.createIndex({ keyAltNames: 1 }, { unique: true, partialFilterExpression });
}

/** The two objects through which scripts use a connection's encryption options. */
export class Encryption {
  readonly clientEncryption: ClientEncryption;
  readonly #keyVault: KeyVault;
  readonly #keys: Collection<DataKey>;
  #isPrepared = false;

  constructor(mongo: Mongo, options: EncryptionOptions) {
    const encrypter = encrypterFor(mongo, options);
    const [database, collection] = splitNamespace(options.keyVaultNamespace);
    this.#keys = (options.keyVaultClient ?? mongo).getDB(database).getCollection(collection);
    this.#keyVault = new KeyVault(this.#keys, encrypter);
    this.clientEncryption = new ClientEncryption(mongo, encrypter);
  }

  /** A user who may only read the keys gets the vault too, and a warning if it lacks its index. */
  async keyVault(): Promise<KeyVault> {
    if (this.#isPrepared) return this.#keyVault;
    await indexNames(this.#keys).catch((error: Error) => {
      if (error instanceof MongoshInterruptedError) throw error;
      const problem = `cannot make sure that the key names in ${this.#keys.getFullName()} are unique`;
      this.#keys[SCOPE].context.warn(`${problem}: ${error.message}`);
    });
    this.#isPrepared = true;
    return this.#keyVault;
  }
}
