// The other ways in which scripts reach stdin, stdout and stderr: `process.stdout`, and paths such as /dev/stdin.
import { Buffer } from "node:buffer";
import process from "node:process";
import type { Stream } from "../../protocol/messages.ts";
import { type AnyFunction, named } from "../calls/caller.ts";
import type { Refable } from "../ending/event-loop.ts";
import { Trace } from "../errors/stack.ts";
import { noteClosedStdout, onClosedStdout, write } from "../output/write.ts";
import { sandbox } from "../state.ts";

/** Deno allows these paths only under -A, while their descriptors need no grant. */
const DESCRIPTORS: ReadonlyMap<unknown, number> = new Map(
  ["stdin", "stdout", "stderr"].flatMap((name, fd) => [[`/dev/${name}`, fd], [`/dev/fd/${fd}`, fd]]),
);

const { nextTick } = process;

/** `process.stdin`, once a script has used it; and the same if that is the prompt's terminal. */
let stdin: NodeJS.ReadStream | undefined;
let keyboard: NodeJS.ReadStream | undefined;
let wasFlowing = false;

/** A script that listens for EPIPE, as Node programs do, is told. `pipe` listens too, but would give up its work. */
function reportClosingTo(stdout: NodeJS.WriteStream): void {
  for (const method of ["on", "once", "addListener"] as const) {
    const original = stdout[method] as AnyFunction;
    const value = (event: unknown, listener: AnyFunction): unknown => {
      if (event === "error" && new Trace(value).isUsers) {
        const error = Object.assign(new Error("write EPIPE"), { code: "EPIPE", syscall: "write" });
        onClosedStdout.add(() => stdout.listeners("error").includes(listener) && listener.call(stdout, error));
      }
      return original.call(stdout, event, listener);
    };
    Object.defineProperty(stdout, method, { value, writable: true, configurable: true });
  }
}

/** What is written goes the way of `print`: it waits for a full pipe, and is dropped when the reader has gone. */
function adapted(name: Stream, stream: NodeJS.WriteStream): NodeJS.WriteStream {
  stream._write = (chunk: string | Uint8Array, encoding, done) => {
    write(name, typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk);
    done();
  };
  stream._writev = undefined;
  if (name === "stdout") reportClosingTo(stream);
  const original = stream.write as AnyFunction;
  // Node's own `write` is slower, and would be left stuck by the error of a Ctrl+C.
  const value = (chunk: unknown, ...rest: unknown[]): unknown => {
    const isText = typeof chunk === "string" && (typeof rest[0] !== "string" || /^utf-?8$/i.test(rest[0]));
    const isFree = stream.writable && stream.writableCorked === 0 && stream.writableLength === 0;
    if (!isFree || !(isText || chunk instanceof Uint8Array)) return Reflect.apply(original, stream, [chunk, ...rest]);
    write(name, chunk);
    const callback = rest.at(-1);
    if (typeof callback === "function") nextTick(callback, null);
    return true;
  };
  return Object.defineProperty(stream, "write", { value, writable: true, configurable: true });
}

/** Deno's own streams go the same way. */
function adaptDenoStream(name: Stream): void {
  const writeSync = (bytes: Uint8Array): number => {
    if (!ArrayBuffer.isView(bytes)) throw new TypeError(`Deno.${name} takes a Uint8Array: use a TextEncoder`);
    write(name, new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength));
    return bytes.byteLength;
  };
  let writable: WritableStream<Uint8Array> | undefined;
  Object.defineProperties(Deno[name], {
    writeSync: { value: writeSync, writable: true, configurable: true },
    write: { value: (bytes: Uint8Array) => Promise.try(writeSync, bytes), writable: true, configurable: true },
    writable: { get: () => writable ??= new WritableStream({ write: (bytes) => void writeSync(bytes) }) },
  });
}

/** Node's streams are made at first use. */
function atFirstUse<Made>(name: Stream | "stdin", adapt: (stream: Made) => Made): void {
  const { get, value } = Object.getOwnPropertyDescriptor(process, name)!;
  let stream: Made | undefined;
  Object.defineProperty(process, name, {
    get: () => stream ??= adapt(get?.call(process) ?? value),
    set: (other) => stream = other,
  });
}

export function adaptProcessStreams(): void {
  for (const name of ["stdout", "stderr"] as const) {
    atFirstUse<NodeJS.WriteStream>(name, (made) => adapted(name, made));
    adaptDenoStream(name);
  }
  atFirstUse<NodeJS.ReadStream>("stdin", (made) => {
    if (sandbox.options.isAtTerminal) keyboard = made;
    return stdin = made;
  });
}

/** Standard input, if it is paused, as after readline's `close()`. Deno then still has a read of it under way. */
export function unheededInput(): Refable[] {
  const handle = stdin?.isPaused() && stdin.listenerCount("readable") === 0 && Reflect.get(stdin, "_handle");
  return handle?.unref ? [{ hasRef: () => true, ref: () => handle.ref(), unref: () => handle.unref() }] : [];
}

/** Stops `process.stdin`, which would take some of the keys that are meant for the prompt. */
export function returnKeyboard({ forGood = false } = {}): void {
  wasFlowing = !forGood && keyboard?.readableFlowing === true;
  // A stream that is read by `for await` counts as paused already, so `pause()` does nothing. The event stops its
  // reads.
  keyboard?.pause().emit("pause");
}

/** Lets the next input go on with a readline interface that an earlier one has left open. */
export function borrowKeyboard(): void {
  if (wasFlowing) keyboard?.resume();
}

/** The descriptor of the standard stream that a path names, if it does. */
export function descriptorOf(path: unknown): number | undefined {
  return DESCRIPTORS.get(path);
}

/** Makes a write to a standard stream's descriptor lose only its output, if the reader has gone. */
function despiteClosedPipe(original: AnyFunction): AnyFunction {
  return (file: unknown, data: string, ...rest: unknown[]) => {
    try {
      return original(file, data, ...rest);
    } catch (error) {
      if ((file !== 1 && file !== 2) || (error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
      if (file === 1) noteClosedStdout();
      return Buffer.byteLength(data);
    }
  };
}

/** Lets the functions that read or write a whole file take those paths. */
export function acceptStandardPaths(fs: typeof import("node:fs")): void {
  const wrap = (owner: object, name: string, translate: (fd: number, ...rest: unknown[]) => unknown[]): void => {
    const original = Reflect.get(owner, name) as AnyFunction;
    const wrapper = (path: unknown, ...rest: unknown[]): unknown => {
      const fd = descriptorOf(path);
      return fd === undefined ? original(path, ...rest) : original(...translate(fd, ...rest));
    };
    Reflect.set(owner, name, named(name, wrapper));
  };
  for (const name of ["writeSync", "writeFileSync", "appendFileSync"] as const) {
    Reflect.set(fs, name, named(name, despiteClosedPipe(fs[name] as AnyFunction)));
  }
  for (const name of ["readFile", "writeFile", "appendFile"]) {
    wrap(fs, name, (...args) => args);
    wrap(fs, `${name}Sync`, (...args) => args);
    wrap(fs.promises, name, (...args) => args);
  }
  for (const name of ["createReadStream", "createWriteStream"]) {
    wrap(fs, name, (fd, options) => {
      const given = typeof options === "string" ? { encoding: options } : options as object;
      // The shell still needs the descriptor after the stream has ended.
      const close = (_fd: number, done: () => void): void => done();
      const writePart = (_fd: number, bytes: Buffer, start: number, length: number, ...rest: AnyFunction[]): void => {
        write(fd === 1 ? "stdout" : "stderr", bytes.subarray(start, start + length));
        nextTick(rest.at(-1)!, null, length);
      };
      return [null, { ...given, fd, fs: { ...fs, close, write: writePart, writev: undefined } }];
    });
  }
}
