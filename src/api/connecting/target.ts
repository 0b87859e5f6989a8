import type { MongoClientOptions } from "mongodb";

/** Where to connect, and how. */
export interface Target {
  /** Includes the database name, and may hold credentials: show it only through `withoutSecrets`. */
  uri: string;
  options: MongoClientOptions;
}

/** How the shell's connections appear in the server's log and in `currentOp`. */
export const APP_NAME = "dmsh";

/** A value of our own for the `secureProtocol` option, which has none for this. */
export const ONLY_TLS_1_3 = "TLSv1_3_method";
