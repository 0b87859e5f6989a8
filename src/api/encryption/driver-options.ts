// Turns a connection's encryption options into the driver's.
import { type AutoEncryptionOptions, ClientEncryption, type MongoClient } from "mongodb";
import { SCOPE } from "../api-object.ts";
import type { Target } from "../connecting/target.ts";
import { isOwnCommand } from "../connection/own-commands.ts";
import type { Mongo } from "../mongo/mongo.ts";
import { supplyEncryptionAddon } from "../connecting/optional-packages.ts";
import { markedProviders } from "../../driver/encryption.ts";
import type { EncryptionOptions } from "./options.ts";

/**
 * A minimal client for the key vault: the driver calls only its `db`. It stays valid when a login replaces the real
 * one.
 */
function clientOf(mongo: Mongo): MongoClient {
  return { db: (name) => mongo[SCOPE].connection.client.db(name) } as MongoClient;
}

/** The `autoEncryption` option for a new client. It is a copy, as the driver keeps that client's own state in it. */
export function autoEncryptionFor({ options }: Target): AutoEncryptionOptions | undefined {
  supplyEncryptionAddon();
  const { explicitEncryptionOnly, keyVaultClient, ...rest } = options.autoEncryption as unknown as EncryptionOptions;
  if (explicitEncryptionOnly) return undefined;
  // The shell's own commands, such as Ctrl+C's kills, skip encryption: libmongocrypt refuses them, and they hold no
  // user data.
  const kmsProviders = markedProviders(rest.kmsProviders, isOwnCommand);
  return { ...rest, kmsProviders, keyVaultClient: keyVaultClient && clientOf(keyVaultClient) };
}

/** The driver's object for explicit encryption and for the key vault. */
export function encrypterFor(mongo: Mongo, options: EncryptionOptions): ClientEncryption {
  const { keyVaultNamespace, kmsProviders, tlsOptions, keyExpirationMS, keyVaultClient = mongo } = options;
  const { client } = mongo[SCOPE].connection;
  const { proxyHost, proxyPort, proxyUsername, proxyPassword } = client.options;
  return new ClientEncryption(client, {
    keyVaultNamespace,
    keyVaultClient: clientOf(keyVaultClient),
    kmsProviders,
    tlsOptions,
    ...keyExpirationMS !== undefined && { keyExpirationMS },
    ...proxyHost && { proxyOptions: { proxyHost, proxyPort, proxyUsername, proxyPassword } },
  });
}
