// The other ways in which scripts reach stdin, stdout and stderr: `process.stdout`, and paths such as /dev/stdin.
import process from "node:process";
import type { Stream } from "../protocol/messages.ts";
import { type AnyFunction, named } from "./caller.ts";
import { exit, write } from "./output.ts";
import { withScreen } from "./screen.ts";
import { sandbox } from "./state.ts";

/** Deno keeps these paths for -A, while the descriptors need no grant. */
const DESCRIPTORS: ReadonlyMap<unknown, number> = new Map(
  ["stdin", "stdout", "stderr"].flatMap((name, fd) => [[`/dev/${name}`, fd], [`/dev/fd/${fd}`, fd]]),
);

const { nextTick } = process;

/** `process.stdin`, once code at the prompt has used it. */
let keyboard: NodeJS.ReadStream | undefined;
let wasFlowing = false;

/** Text goes the way of `print`: it waits for a full pipe, and ends the script when the reader has gone. */
function adapted(name: Stream, stream: NodeJS.WriteStream): NodeJS.WriteStream {
  const original = stream.write as AnyFunction;
  const value = (chunk: unknown, ...rest: unknown[]): unknown => {
    const isText = typeof chunk === "string" && (typeof rest[0] !== "string" || /^utf-?8$/i.test(rest[0]));
    if (isText && stream.writable && stream.writableCorked === 0 && stream.writableLength === 0) {
      write(name, chunk);
      const callback = rest.at(-1);
      if (typeof callback === "function") nextTick(callback, null);
      return true;
    }
    const result = withScreen(() => Reflect.apply(original, stream, [chunk, ...rest]), chunk);
    if (name === "stdout" && (stream.errored as NodeJS.ErrnoException | null)?.code === "EPIPE") exit(0);
    return result;
  };
  return Object.defineProperty(stream, "write", { value, writable: true, configurable: true });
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
  for (const name of ["stdout", "stderr"] as const) atFirstUse<NodeJS.WriteStream>(name, (made) => adapted(name, made));
  if (sandbox.options.isAtTerminal) atFirstUse<NodeJS.ReadStream>("stdin", (made) => keyboard = made);
}

/** Stops `process.stdin`, which would take some of the keys that are meant for the prompt. */
export function returnKeyboard({ forGood = false } = {}): void {
  wasFlowing = !forGood && keyboard?.readableFlowing === true;
  // One that is read by `for await` counts as paused already. Only the event stops it.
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
      return [null, { ...given, fd, fs: { ...fs, close } }];
    });
  }
}
