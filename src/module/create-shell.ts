import type { ShellPermissions } from "./shell/permissions.ts";

/** The options of {@linkcode createShell}. */
export interface ShellOptions {
  /** The server and database of `db`. Without one, the shell starts as with `--nodb`. */
  uri?: string;
  /** What the code may do besides using that server and reading the working folder. */
  permissions?: ShellPermissions;
  /** Refuses every command that is not known only to read, as `--readOnly` does. */
  readOnly?: boolean;
  /**
   * Gets all that the code prints, and the shell's warnings, in pieces of any size. Each stream keeps its order.
   * Without it, the output goes to this process's own streams.
   */
  onOutput?(text: string, stream: "stdout" | "stderr"): void;
}

/** The options of {@linkcode Shell.evaluate}. */
export interface EvaluateOptions {
  /** Stops the code, and its work on the server, as Ctrl+C does. Code that has not started yet never runs. */
  signal?: AbortSignal;
}

/** What some code gave. */
export interface Evaluation<Value = unknown> {
  /**
   * A copy of the last value. A cursor gives the page of documents that `text` shows. What is no data, such as a
   * function or `db`, is undefined.
   */
  value: Value;
  /** The value as the shell would print it. */
  text: string;
  /** Whether the value is a page of a cursor that has more. Evaluate `it` for the next page. */
  hasMore: boolean;
}

/** A sandboxed shell. Disposing of it stops its code, closes its connections and ends its process. */
export interface Shell extends AsyncDisposable {
  /**
   * Runs code as if it were typed at the prompt, after the code of earlier calls. Its variables stay for later calls.
   *
   * Rejects with what the code throws, as an error of the same class and fields, or with a `MongoshInterruptedError`.
   */
  evaluate<Value = unknown>(code: string, options?: EvaluateOptions): Promise<Evaluation<Value>>;
}

/**
 * Starts a shell that runs mongosh code in a sandbox. Each shell has a process of its own, and shares nothing.
 *
 * Needs `--allow-run=deno` and `--allow-env`.
 *
 * @example Variables stay, and values are real
 * ```ts
 * import assert from "node:assert/strict";
 * import { createShell, ObjectId } from "@x/shell";
 *
 * await using shell = await createShell({ uri: Deno.env.get("MONGODB_URI")! });
 * await shell.evaluate("const { insertedId } = db.notes.insertOne({ text: 'hello' })");
 * const { value, text } = await shell.evaluate("insertedId");
 * assert.ok(value instanceof ObjectId);
 * assert.equal(text, `ObjectId('${value}')`);
 * ```
 *
 * @example A time limit
 * ```ts
 * import assert from "node:assert/strict";
 * import { createShell, MongoshInterruptedError } from "@x/shell";
 *
 * await using shell = await createShell();
 * const signal = AbortSignal.timeout(100);
 * await assert.rejects(shell.evaluate("while (true) {}", { signal }), MongoshInterruptedError);
 * ```
 */
export async function createShell(options: ShellOptions = {}): Promise<Shell> {
  return await (await import("./shell/embedded-shell.ts")).EmbeddedShell.start(options);
}
