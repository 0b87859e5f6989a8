import type { EncryptedCollection, EncryptedCollectionOptions } from "../encryption/client-encryption.ts";
import { DatabaseSharding } from "./sharding.ts";

/** The methods of `Database` that concern field-level encryption. */
export abstract class DatabaseEncryption extends DatabaseSharding {
  /** Creates a collection for Queryable Encryption, and a data key for each field that names none. */
  async createEncryptedCollection(name: string, options: EncryptedCollectionOptions): Promise<EncryptedCollection> {
    const encryption = await this.getMongo().getClientEncryption();
    return await encryption.createEncryptedCollection(this.getName(), name, options);
  }
}
