import { join } from "node:path";
import { ApiObject, DESCRIBE, INTERNAL, type InternalMethods, RELEASE } from "../../api/api-object.ts";
import { MongoshRuntimeError } from "../../base/errors.ts";
import { temporaryFolder } from "../../base/folders.ts";

const PIECE_SIZE = 1 << 18;

/** A temporary file for the rows of an export, which wait until every column is known. It is written, then read once. */
export class Spool extends ApiObject {
  readonly #folder = temporaryFolder();
  readonly #decoder = new TextDecoder();
  #file: Deno.FsFile | undefined;
  #isReading = false;
  /** After a failed write, the file may end in the middle of a row. */
  #failure: Error | undefined;

  constructor() {
    super();
    this.#file = this.#guarded(() => {
      const path = join(this.#folder, `dmsh-${crypto.randomUUID()}`);
      const file = Deno.openSync(path, { read: true, write: true, createNew: true, mode: 0o600 });
      // An open file that has been unlinked is removed by the system, however the shell ends.
      Deno.removeSync(path);
      return file;
    });
  }

  append(text: string): void {
    let bytes = new TextEncoder().encode(text);
    while (bytes.length > 0) bytes = bytes.subarray(this.#guarded(() => this.#file!.writeSync(bytes)));
  }

  /** The next piece, or null after the last. */
  readOn(): string | null {
    if (this.#failure !== undefined) throw this.#failure;
    if (!this.#isReading) this.#file?.seekSync(0, Deno.SeekMode.Start);
    this.#isReading = true;
    const buffer = new Uint8Array(PIECE_SIZE);
    const count = this.#file?.readSync(buffer) ?? null;
    if (count === null) this[RELEASE]();
    return count === null ? null : this.#decoder.decode(buffer.subarray(0, count), { stream: true });
  }

  override get [INTERNAL](): InternalMethods {
    return { append: this.append.bind(this), readOn: this.readOn.bind(this) };
  }

  override [DESCRIBE](): string {
    return "Spool";
  }

  override [RELEASE](): void {
    this.#file?.close();
    this.#file = undefined;
  }

  #guarded<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (cause) {
      throw this.#failure = new MongoshRuntimeError(
        `Cannot keep the export's rows in ${this.#folder}: ${(cause as Error).message}. ` +
          "Make room there, set TMPDIR to another folder, or name the columns with --fields",
      );
    }
  }
}
