// What the two threads say to each other. Values inside are encoded by the codec.
import type { DatabaseReference, Reference } from "./references.ts";
import type { Settings } from "./settings.ts";

/** The signals that end the shell, unless a script handles them. */
export const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
export type EndingSignal = typeof ENDING_SIGNALS[number];

export function signalBit(signal: EndingSignal): number {
  return 1 << ENDING_SIGNALS.indexOf(signal);
}

export interface SandboxOptions {
  /** Whether inputs come one by one, from a prompt or a pipe. */
  isInteractive: boolean;
  /** Whether a person is typing them. */
  isAtTerminal: boolean;
  colors: boolean;
  /** Whether stdout is a terminal that can move its cursor. */
  canRedraw?: boolean;
  deepInspect: boolean;
  /** Given with --json: the form of JSON output, in which errors are then reported too. */
  json?: "canonical" | "relaxed";
  /** The columns of CSV and tables. */
  fields?: string[];
  guardFormulas: boolean;
  /** Of the files that `load` reads. */
  encoding?: string;
  /** What scripts see in `process.argv`. */
  args: string[];
}

/** The first message, and the only one on the Worker's own channel, which scripts could listen to. */
export interface Start {
  /**
   * Carries `FromSandbox` out and `Reply` in. The sandbox sets no listener on it, so that a blocked call can poll it.
   */
  calls: MessagePort;
  /** Carries `ToSandbox` in. */
  control: MessagePort;
  /** The memory of two mailboxes, which carry small requests and replies in place of `calls`. */
  requests: SharedArrayBuffer;
  replies: SharedArrayBuffer;
  shared: SharedArrayBuffer;
  settings: Settings;
  options: SandboxOptions;
}

export interface Input {
  source: string;
  /** The absolute path, if the input is a file. */
  path?: string;
  /**
   * For an input that is no file: its name in errors, such as `stdin`, and the line of that stream on which it starts.
   */
  label?: string;
  firstLine?: number;
  /**
   * What becomes of the input's value.
   * - `print`: it is written to stdout.
   * - `return`: its printed text is sent back.
   * - `export`: it is printed only under an output format, and only if the script has printed no results itself.
   * - `discard`: nothing.
   * - `source`: code that gives it again is sent back, for `edit`.
   */
  result: "print" | "return" | "export" | "discard" | "source";
  /** It was typed at the prompt or piped in, so `_` keeps its value. */
  isTyped?: boolean;
  /** It comes from a program that embeds the shell, so the result has a snapshot. */
  isForProgram?: boolean;
}

/** What the host tells the Worker. A message with an `id` is answered by a `done` with that id. */
export type ToSandbox =
  /** Gets ready for inputs that will follow, while the host connects. Without `inputs`, they could be anything. */
  | { type: "prepare"; inputs?: Input[] }
  | { type: "use"; database: DatabaseReference }
  /** A reply has come for a call that awaits it. */
  | { type: "wake" }
  | { type: "settings"; settings: Settings }
  /** Comes before the first input, if scripts are to have a copy in the place of the real environment. */
  | { type: "environment"; variables: Record<string, string> }
  | { type: "evaluate"; id: number; input: Input }
  /** Is answered with the text of the user's own prompt, if there is one. */
  | { type: "prompt"; id: number }
  /** Is answered once the Worker has loaded. */
  | { type: "ready"; id: number }
  /** Ends the script, and names what it leaves undone. With `waits`, the work that it has started is finished first. */
  | { type: "finish"; id: number; waits: boolean }
  /** `SharedSlot.ReceivedSignals` has a new bit. */
  | { type: "signal" }
  /** Is answered with the `Shape`, as JSON, of what a path of names leads to from the global object. */
  | { type: "shape"; id: number; path: string[] }
  | { type: "interrupt"; id: number };

/** A method with its encoded arguments. */
export type MethodCall = [method: string, args: unknown];

/** A call from a proxy in the sandbox to its object on the host. */
export interface Request {
  target: Reference;
  /** Calls that lead from the target to a cursor that the host has not made yet. */
  chain?: MethodCall[];
  /** `fetch` asks a cursor for its next batch. Its `args` is the count of the documents that have been read. */
  action: "call" | "fetch" | "get" | "describe";
  member: string;
  args?: unknown;
  /** Buffers within `args` that the sender is done with. They are moved, and not copied. */
  transfer?: ArrayBuffer[];
}

export interface Reply {
  id: number;
  threw: boolean;
  value: unknown;
  /** Of the cursor that `chain` made, if the host has kept it. */
  handle?: number;
  /** Buffers within `value` that the sender is done with. */
  transfer?: ArrayBuffer[];
  /** Present when they have changed. */
  settings?: Settings;
}

/** An error as text, ready to be shown. */
export interface Failure {
  name: string;
  message: string;
  /** The whole report, as the user should see it. */
  text: string;
}

/** A failure whose report is the error's first line alone. */
export function bareFailure({ name, message }: Error): Failure {
  return { name, message, text: `${name}: ${message}` };
}

/** The answer to a `ToSandbox` message, such as the printed value of an input or its error. */
export interface SandboxResult {
  text?: string;
  failure?: Failure;
  /** Of the value, or of what was thrown: see snapshot.ts. */
  snapshot?: string;
  /** The value is a page of a cursor that has more. */
  hasMore?: boolean;
}

export type Stream = "stdout" | "stderr";

/** Is sent on the port to say that a request lies in the mailbox, so that requests and other messages stay in order. */
export const IN_MAILBOX = 0;

export type FromSandbox =
  | ({ type: "request"; id: number } & Request)
  /** The proxy for a handle is gone, after that handle had arrived `arrivals` times. */
  | { type: "release"; handle: number; arrivals: number }
  | { type: "done"; id: number; result: SandboxResult }
  | { type: "used"; database: DatabaseReference }
  /** An error outside any input: in a timer, or of a promise that nobody awaits. */
  | { type: "uncaught"; failure: Failure }
  /** A script has deleted a variable from its copy of the environment. */
  | { type: "unset"; name: string }
  /** The sandbox waits to write where the host has a prompt or a spinner. */
  | { type: "screen" }
  /** The sandbox has stopped its code and must be replaced, as when its heap is nearly full. */
  | { type: "unusable"; failure: Failure }
  /** The reader of stdout has left. `code` is the exit code that the script has set so far. */
  | { type: "stdoutClosed"; code: number }
  | { type: "exit"; code: number };

/** The calls that add one write to a `Bulk`, such as `[["find", filter], ["upsert"], ["updateOne", update]]`. */
export type RecordedWrite = [method: string, argument?: unknown][];
