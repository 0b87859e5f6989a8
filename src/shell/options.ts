import type { Warn } from "../base/warnings.ts";
import type { Failure, SandboxOptions } from "../protocol/messages.ts";
import type { SettingsStore } from "./config/store.ts";
import type { Grants } from "./grants/grants.ts";

export interface ShellOptions {
  grants: Grants;
  settings: SettingsStore;
  sandbox: SandboxOptions;
  isReadOnly: boolean;
  /** MongoDB's crypt_shared library, for automatic encryption, on the connections that scripts open. */
  cryptSharedLibPath?: string;
  /**
   * Throws unless the user agrees to an action that destroys data. Without it, nothing is asked.
   * `otherServer` is given if the action is not on the server that the user named.
   */
  confirm?(action: string, otherServer: string | undefined): Promise<void>;
  /** The same for a write that looks like a slip, such as one with `undefined` in its filter. */
  confirmSlip?: ShellOptions["confirm"];
  warn: Warn;
  /** Takes the secrets that the caller knows of out of a text. */
  redact(text: string): string;
  /** Gets the entries of `log`, in place of a file in the user's folders. */
  writeLog?(line: string): void;
  askPassword(prompt: string): Promise<string>;
  /** A script has called `quit` and has been stopped, or no sandbox can be started. */
  onExit(code: number): void;
  /** The reader of stdout has left, and the script goes on. `code` is the exit code that it has set so far. */
  onStdoutClosed?(code: number): void;
  /** An error outside any input: in a timer, or of a promise that nobody awaits. */
  onUncaught(failure: Failure): void;
}
