import type { BulkOperationBase, MongoClientOptions } from "mongodb";
import { setTimeout as delay } from "node:timers/promises";
import { databaseOf } from "../api/connecting/address.ts";
import { Connection } from "../api/connection/connection.ts";
import type { Context } from "../api/context.ts";
import type { Database } from "../api/database/database.ts";
import { Mongo } from "../api/mongo/mongo.ts";
import { createWarn, unexecutedBulkText } from "../base/warnings.ts";
import { DEFAULT_SETTINGS } from "../protocol/settings.ts";
import type { ConnectOptions } from "./connect.ts";
import { facadeOf } from "./facade.ts";
import { refusePassword, requireAddress } from "./unattended.ts";

/** Does the work of `connect`. */
export async function openDatabase(address: string, given: ConnectOptions): Promise<Database> {
  const uri = requireAddress("connect", address);
  // Fail now if --allow-sys is missing. The driver needs it for its handshake, and would fail later with a misleading
  // error.
  Deno.osRelease();
  const { readOnly = false, deepInspect = true, onWarning = console.warn, autoEncryption, ...rest } = given;
  const options: MongoClientOptions = rest;
  if (autoEncryption) {
    const { checkedEncryptionOptions } = await import("../api/encryption/options.ts");
    options.autoEncryption = checkedEncryptionOptions(autoEncryption) as never;
  }
  const unexecutedBulks = new Map<BulkOperationBase, string>();
  const context: Context = {
    settings: DEFAULT_SETTINGS,
    connections: new Set(),
    takesRawDocuments: false,
    isReadOnly: readOnly,
    unexecutedBulks,
    warn: createWarn(onWarning),
    askPassword: refusePassword,
    // The caller is not sandboxed by us: Deno's own permissions already limit it.
    authorize: () => Promise.resolve(),
    authorizeEncryption: () => Promise.resolve(),
    pause: (milliseconds) => delay(milliseconds),
  };
  const close = async (): Promise<void> => {
    await Promise.all([...context.connections].map((connection) => connection.close()));
    for (const [namespace, bulks] of Map.groupBy(unexecutedBulks, ([, namespace]) => namespace)) {
      const writeCount = bulks.reduce((sum, [bulk]) => sum + bulk.length, 0);
      if (writeCount > 0) context.warn(unexecutedBulkText(`on ${namespace}`, writeCount));
    }
  };
  const mongo = new Mongo(await Connection.open({ uri, options }, context));
  try {
    const db = facadeOf(mongo.getDB(databaseOf(uri)), { deepInspect, warn: context.warn });
    return Object.defineProperty(db, Symbol.asyncDispose, { value: close });
  } catch (error) {
    await close();
    throw error;
  }
}
