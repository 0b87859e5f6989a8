// The second argument of `Mongo()`. No message here quotes a value, since a value may be a key.
import type { AutoEncryptionOptions, Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { isPlainObject } from "../../base/value-kinds.ts";
import { ApiObject } from "../api-object.ts";
import type { Context } from "../context.ts";
import type { Mongo } from "../mongo/mongo.ts";

/** How a connection encrypts and decrypts fields. */
export interface EncryptionOptions extends
  Pick<
    AutoEncryptionOptions,
    | "schemaMap"
    | "encryptedFieldsMap"
    | "bypassAutoEncryption"
    | "bypassQueryAnalysis"
    | "keyExpirationMS"
    | "tlsOptions"
    | "extraOptions"
  > {
  /** The collection of data keys, as `database.collection`. */
  keyVaultNamespace: string;
  /** The master keys, or the logins of the services that hold them. */
  kmsProviders: NonNullable<AutoEncryptionOptions["kmsProviders"]>;
  /** The connection that the key vault is on, if it is another. */
  keyVaultClient?: Mongo;
  /** Nothing is encrypted or decrypted but through `ClientEncryption`. */
  explicitEncryptionOnly?: boolean;
}

const KINDS = {
  "a string": (value: unknown) => typeof value === "string",
  "a number": (value: unknown) => typeof value === "number",
  "true or false": (value: unknown) => typeof value === "boolean",
  "a document": isPlainObject,
  "a Mongo object": (value: unknown) => value instanceof ApiObject && "getKeyVault" in value,
};

const OPTION_KINDS: Record<keyof EncryptionOptions, keyof typeof KINDS> = {
  keyVaultNamespace: "a string",
  kmsProviders: "a document",
  keyVaultClient: "a Mongo object",
  schemaMap: "a document",
  encryptedFieldsMap: "a document",
  bypassAutoEncryption: "true or false",
  bypassQueryAnalysis: "true or false",
  explicitEncryptionOnly: "true or false",
  keyExpirationMS: "a number",
  tlsOptions: "a document",
  extraOptions: "a document",
};

export function requireFields(owner: string, given: unknown, ...names: string[]): void {
  const missing = names.find((name) => Object(given)[name] == null);
  if (missing !== undefined) throw new MongoshInvalidInputError(`${owner} need the field "${missing}"`);
}

/** Gives a checked copy of what a script passed. */
export function checkedEncryptionOptions(given: EncryptionOptions): EncryptionOptions {
  requireFields("The encryption options of Mongo()", given, "keyVaultNamespace", "kmsProviders");
  const entries = Object.entries(given).filter(([, value]) => value != null);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(OPTION_KINDS, name)) {
      const known = Object.keys(OPTION_KINDS).join(", ");
      const message = `There is no encryption option ${name}. The options are ${known}`;
      // mongosh gives this one no code.
      throw Object.assign(new MongoshInvalidInputError(message), { message, code: undefined });
    }
    const kind = OPTION_KINDS[name as keyof EncryptionOptions];
    if (!KINDS[kind](value)) throw new MongoshInvalidInputError(`The encryption option ${name} must be ${kind}`);
  }
  const options = Object.fromEntries(entries) as unknown as EncryptionOptions;
  splitNamespace(options.keyVaultNamespace);
  if (!options.explicitEncryptionOnly) return options;
  const map = ["schemaMap", "encryptedFieldsMap"].find((name) => name in options);
  if (map !== undefined) {
    throw new MongoshInvalidInputError(
      `With explicitEncryptionOnly, ${map} would encrypt nothing: drop one of the two`,
    );
  }
  return { ...options, bypassAutoEncryption: true };
}

export function splitNamespace(keyVaultNamespace: string): [database: string, collection: string] {
  const parts = /^([^.]+)\.(.+)$/.exec(keyVaultNamespace);
  if (parts === null) throw new MongoshInvalidInputError('keyVaultNamespace must have the form "database.collection"');
  return [parts[1], parts[2]];
}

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
