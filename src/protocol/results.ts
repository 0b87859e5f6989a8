// Results that keep their class when they cross between the threads.
import type { DeserializeOptions } from "bson";

/** A result that shows its class name inside another value, and only its fields when printed alone. */
export class ShellResult {}

/** Data with a printed form of its own, such as the result of `show dbs`. See src/inspect/command-results.ts. */
export class CommandResult<Value = unknown> {
  constructor(readonly type: string, readonly value: Value) {}

  toJSON(): Value {
    return this.value;
  }
}

/** A document that is still BSON: it is decoded once, in the sandbox. */
export class RawDocument {
  constructor(readonly bytes: Uint8Array) {}
}

/** Where a change stream stands for its reader. */
export interface StreamState {
  resumeToken: unknown;
  isClosed: boolean;
  /** It was closed by its reader, and not by the server. */
  isKilled: boolean;
}

/** Some documents of a cursor. */
export interface Batch {
  /** A BSON array of them. */
  bytes: Uint8Array;
  count: number;
  /** No batch follows this one. */
  last: boolean;
  /** The cursor waits for new documents instead of ending: it is tailable, or a change stream. */
  waits: boolean;
  /** The bson package's options, where the read has asked for other types than the shell's. */
  decoding?: DeserializeOptions;
}
