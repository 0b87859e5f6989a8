// What `createShell` and the shell's process say to each other, on a channel of their own. Output is not among it:
// that goes through the process's stdout and stderr, which catch every way to print, and hold back a fast writer.
import type { SandboxResult } from "../../protocol/messages.ts";
import type { PermissionFlags } from "../../shell/grants/flags.ts";
import type { Environments } from "./environment.ts";

export interface Setup extends Omit<Environments, "atStart"> {
  uri?: string;
  flags: PermissionFlags;
  readsWorkingFolder: boolean;
  isReadOnly: boolean;
  /** Written to both streams before each answer, so that the output of an input arrives before its result. */
  fence: string;
}

/** `start` and `evaluate` are answered, and only one of them is under way at a time. */
export type ToChild =
  | { type: "start"; setup: Setup }
  | { type: "evaluate"; source: string }
  | { type: "interrupt" }
  | { type: "close" };

export type FromChild =
  | { type: "answer"; result: SandboxResult }
  /** A script has called `quit`. The process is about to end. */
  | { type: "quit"; code: number };
