import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import type { ClientEncryption } from "../encryption/client-encryption.ts";
import type { Encryption } from "../encryption/encryption.ts";
import type { KeyVault } from "../encryption/key-vault.ts";
import type { EncryptionOptions } from "../encryption/options.ts";
import { MongoBase } from "./mongo-base.ts";
import type { Mongo } from "./mongo.ts";

/** The methods of `Mongo` that concern field-level encryption. */
export abstract class MongoEncryption extends MongoBase {
  #encryption: Encryption | undefined;

  /** Returns the key vault that the connection's encryption options name. */
  async getKeyVault(): Promise<KeyVault> {
    return await (await this.#loadEncryption()).keyVault();
  }

  /** Returns the object that encrypts and decrypts single values. */
  async getClientEncryption(): Promise<ClientEncryption> {
    return (await this.#loadEncryption()).clientEncryption;
  }

  async #loadEncryption(): Promise<Encryption> {
    const options = this[SCOPE].connection.target.options.autoEncryption as EncryptionOptions | undefined;
    if (options === undefined) {
      throw new MongoshInvalidInputError(
        "This connection has no encryption options. Open one with Mongo(uri, { keyVaultNamespace, kmsProviders })",
        "SHAPI-10005",
      );
    }
    const { Encryption } = await import("../encryption/encryption.ts");
    return this.#encryption ??= new Encryption(this as unknown as Mongo, options);
  }
}
