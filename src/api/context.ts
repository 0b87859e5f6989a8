import type { BulkOperationBase } from "mongodb";
import type { Warn } from "../base/warnings.ts";
import type { Settings } from "../protocol/settings.ts";
import type { Target } from "./connecting/target.ts";
import type { Connection } from "./connection/connection.ts";

/** What the API needs from the program around it: the shell, or a Deno script that imports it. */
export interface Context {
  readonly settings: Readonly<Settings>;
  /** The connections that are open. */
  readonly connections: Set<Connection>;
  /** Whether single documents may be handed over as `RawDocument`, to be decoded by the receiver. */
  readonly takesRawDocuments: boolean;
  /** Whether only commands that are known to read are sent. */
  readonly isReadOnly: boolean;
  /** The crypt_shared library that the user has named, for connections that name none. */
  readonly cryptSharedLibPath?: string;
  /** If set, it is called before a collection is dropped, or all of one is deleted or updated. It rejects to refuse. */
  readonly confirm?: (action: string, connection: Connection) => Promise<void>;
  /** The same for a write that looks like a mistake, such as one with `undefined` in its filter. */
  readonly confirmSlip?: Context["confirm"];
  /** If it is there, each Bulk is in it, with its namespace, from its first write until it is executed. */
  readonly unexecutedBulks?: Map<BulkOperationBase, string>;
  warn: Warn;
  askPassword(prompt: string): Promise<string>;
  /** Throws unless the caller may open this connection. */
  authorize(target: Target): Promise<void>;
  /** Throws unless the caller may use these options of field-level encryption, such as a `masterKey`. */
  authorizeEncryption(options: object): Promise<void>;
  /** Waits between two tries of something; Ctrl+C ends the wait with an error. */
  pause(milliseconds: number): Promise<void>;
}
