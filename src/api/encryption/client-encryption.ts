import type {
  Binary,
  ClientEncryption as Encrypter,
  ClientEncryptionDataKeyProvider,
  ClientEncryptionEncryptOptions,
  CreateCollectionOptions,
  Document,
} from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { requireArguments, requireType } from "../arguments/checks.ts";
import type { Collection } from "../collection/collection.ts";
import type { Mongo } from "../mongo/mongo.ts";
import { decryptExactly } from "../../driver/encryption.ts";
import { authorizeMasterKey, requireFields } from "./options.ts";

/** How to encrypt a value: the algorithm's name, or options that include it. */
export type Algorithm = ClientEncryptionEncryptOptions["algorithm"] | ClientEncryptionEncryptOptions;

/** What `createEncryptedCollection` takes. */
export interface EncryptedCollectionOptions {
  provider: ClientEncryptionDataKeyProvider;
  createCollectionOptions: CreateCollectionOptions & { encryptedFields: Document };
  masterKey?: Document;
}

/** What `createEncryptedCollection` gives: the fields now have the ids of their keys. */
export interface EncryptedCollection {
  collection: Collection;
  encryptedFields: Document;
}

function encryptOptions(method: string, key: Binary | string, algorithm: Algorithm): ClientEncryptionEncryptOptions {
  requireType(method, "algorithm", algorithm, "string", "object");
  const options = typeof algorithm === "string" ? { algorithm } : { ...algorithm };
  // The driver would drop a Long without a word, and the addon fails on a bigint.
  const factor: unknown = "contentionFactor" in options ? options.contentionFactor : undefined;
  if (factor != null) Object.assign(options, { contentionFactor: Number(factor) });
  // libmongocrypt takes only a 64-bit sparsity, though the server takes any integer.
  if ("rangeOptions" in options && Number.isInteger(options.rangeOptions?.sparsity)) {
    options.rangeOptions = { ...options.rangeOptions, sparsity: BigInt(options.rangeOptions!.sparsity as bigint) };
  }
  if (typeof key === "string") return { ...options, keyAltName: key };
  if (key?._bsontype === "Binary") return { ...options, keyId: key };
  throw new MongoshInvalidInputError(`${method}() takes a data key's UUID, or one of its names, first`);
}

/** Encrypts and decrypts single values with the data keys in a key vault. */
export class ClientEncryption extends ApiObject {
  readonly #mongo: Mongo;
  readonly #encrypter: Encrypter;

  constructor(mongo: Mongo, encrypter: Encrypter) {
    super();
    this.#mongo = mongo;
    this.#encrypter = encrypter;
  }

  /** Encrypts a value with a data key, given by its id or by one of its names. */
  async encrypt(key: Binary | string, value: unknown, algorithm: Algorithm): Promise<Binary> {
    requireArguments("encrypt", { key, value });
    return await this.#encrypter.encrypt(value, encryptOptions("encrypt", key, algorithm));
  }

  /** Encrypts the bounds in a range query on an encrypted field. */
  async encryptExpression(key: Binary | string, expression: Document, algorithm: Algorithm): Promise<Document> {
    requireArguments("encryptExpression", { key, expression });
    return await this.#encrypter.encryptExpression(expression, encryptOptions("encryptExpression", key, algorithm));
  }

  /** Gives the value that was encrypted. */
  async decrypt<Value = unknown>(encrypted: Binary): Promise<Value> {
    requireArguments("decrypt", { encrypted });
    return await decryptExactly(this.#encrypter, encrypted) as Value;
  }

  /** Creates a collection for Queryable Encryption, and a data key for each field that names none. */
  async createEncryptedCollection(
    database: string,
    name: string,
    options: EncryptedCollectionOptions,
  ): Promise<EncryptedCollection> {
    requireArguments("createEncryptedCollection", { database, name, options });
    requireFields("The options of createEncryptedCollection()", options, "provider", "createCollectionOptions");
    requireFields("The createCollectionOptions", options.createCollectionOptions, "encryptedFields");
    const collection = this.#mongo.getDB(database).getCollection(name);
    const scope = this.#mongo[SCOPE];
    await authorizeMasterKey(scope.context, options.masterKey);
    const { encryptedFields } = await this.#encrypter.createEncryptedCollection(
      scope.driverDb(database),
      name,
      options as never,
    );
    return { collection, encryptedFields };
  }

  override [DESCRIBE](): string {
    return `ClientEncryption class for ${this.#mongo.getURI()}`;
  }
}
