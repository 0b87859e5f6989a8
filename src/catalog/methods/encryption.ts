import type { Describing } from "./types.ts";

const COLLECTION_OPTIONS = {
  provider: "The KMS provider of the new data keys",
  createCollectionOptions: "The options of createCollection, with encryptedFields",
  masterKey: "Which of the provider's keys encrypts the new data keys",
};

const KEY_OPTIONS = {
  masterKey: "Which of the provider's keys encrypts it",
  keyAltNames: "Names to find it by",
  keyMaterial: "The 96 bytes of the key itself, which are otherwise random",
};

const ALGORITHM_OPTIONS = {
  algorithm: "AEAD_AES_256_CBC_HMAC_SHA_512-Deterministic or -Random, Indexed, Unindexed or Range",
  contentionFactor: "The field's contention, for Indexed and Range",
  queryType: '"equality" or "range", for a value to query by',
  rangeOptions: "The field's min, max, sparsity, trimFactor and precision",
};

export const KEY_VAULT: Describing<"KeyVault"> = {
  summary: "The data keys of field-level encryption",
  methods: {
    createKey: {
      summary: "Makes a data key, and gives its id",
      example: 'vault.createKey("local", ["payroll"])',
      options: KEY_OPTIONS,
    },
    getKey: { summary: "Gives the data key with this id, or null", example: "vault.getKey(keyId)", readOnly: true },
    getKeyByAltName: {
      summary: "Gives the data key with this name, or null",
      example: 'vault.getKeyByAltName("payroll")',
      readOnly: true,
    },
    getKeys: {
      summary: "Returns a cursor over all data keys",
      example: "vault.getKeys()",
      returns: "Cursor",
      readOnly: true,
    },
    deleteKey: {
      summary: "Deletes a data key; what it has encrypted can never be read again",
      example: "vault.deleteKey(keyId)",
    },
    addKeyAlternateName: {
      summary: "Gives a data key one more name, and returns the key as it was",
      example: 'vault.addKeyAlternateName(keyId, "hr")',
    },
    removeKeyAlternateName: {
      summary: "Takes a name from a data key, and returns the key as it was",
      example: 'vault.removeKeyAlternateName(keyId, "hr")',
    },
    rewrapManyDataKey: {
      summary: "Encrypts the data keys that match anew, with another master key if one is given",
      example: 'vault.rewrapManyDataKey({}, { provider: "local:next" })',
      options: { provider: "The KMS provider to change to", masterKey: "Which of its keys" },
    },
    createDataKey: {
      summary: "The drivers' name for createKey",
      example: 'vault.createDataKey("local", { keyAltNames: ["payroll"] })',
      options: KEY_OPTIONS,
    },
    addKeyAltName: {
      summary: "The drivers' name for addKeyAlternateName",
      example: 'vault.addKeyAltName(keyId, "hr")',
    },
    removeKeyAltName: {
      summary: "The drivers' name for removeKeyAlternateName",
      example: 'vault.removeKeyAltName(keyId, "hr")',
    },
  },
};

export const CLIENT_ENCRYPTION: Describing<"ClientEncryption"> = {
  summary: "Encrypts and decrypts single values",
  methods: {
    encrypt: {
      summary: "Encrypts a value with a data key, given by its id or by one of its names",
      example: 'encryption.encrypt(keyId, "123-45-6789", "AEAD_AES_256_CBC_HMAC_SHA_512-Random")',
      options: ALGORITHM_OPTIONS,
      readOnly: true,
    },
    encryptExpression: {
      summary: "Encrypts the bounds in a range query on an encrypted field",
      example: "encryption.encryptExpression(keyId, { $and: [{ age: { $gt: 17 } }] }, options)",
      options: ALGORITHM_OPTIONS,
      readOnly: true,
    },
    decrypt: {
      summary: "Gives the value that was encrypted",
      example: "encryption.decrypt(person.ssn)",
      readOnly: true,
    },
    createEncryptedCollection: {
      summary: "Creates a collection for Queryable Encryption, and a data key for each field that names none",
      example: 'encryption.createEncryptedCollection("hr", "people", { provider: "local", createCollectionOptions })',
      options: COLLECTION_OPTIONS,
    },
  },
};
