// A script that ends while a file is being written would leave it cut short, so the shell waits for those writes.
import type { WriteStream } from "node:fs";
import process from "node:process";
import { type AnyFunction, named } from "./caller.ts";
import { acceptStandardPaths } from "./standard-streams.ts";

const WRITERS = ["writeFile", "appendFile", "copyFile"] as const;

const streams = new Set<WriteStream>();
let callCount = 0;
let isWatching = false;

function isFlushing(stream: WriteStream): boolean {
  if (stream.destroyed || stream.writableCorked > 0) return false;
  return stream.writableLength > 0 || (stream.writableEnded && !stream.writableFinished);
}

export function hasUnfinishedWrites(): boolean {
  return callCount > 0 || streams.values().some(isFlushing);
}

function withCallback(write: AnyFunction): AnyFunction {
  return (...args: unknown[]) => {
    const callback = args.at(-1);
    if (typeof callback !== "function") return write(...args);
    let isCounted = false, isOver = false;
    write(...args.slice(0, -1), (...results: unknown[]) => {
      if (isCounted) callCount--;
      isOver = true;
      callback(...results);
    });
    // Bad arguments throw at once, and are not waited for.
    if (!isOver) callCount++, isCounted = true;
  };
}

function withPromise(write: AnyFunction): AnyFunction {
  return (...args: unknown[]) => {
    const written = write(...args) as Promise<void>;
    callCount++;
    return written.finally(() => callCount--);
  };
}

/** To be called before a script gets hold of `fs`. */
export function watchFileWrites(): void {
  if (isWatching) return;
  isWatching = true;
  const fs = process.getBuiltinModule("node:fs");
  acceptStandardPaths(fs);
  for (const name of WRITERS) {
    Reflect.set(fs, name, named(name, withCallback(fs[name])));
    Reflect.set(fs.promises, name, named(name, withPromise(fs.promises[name])));
  }
  const { createWriteStream } = fs;
  fs.createWriteStream = (...args) => {
    const stream = createWriteStream(...args);
    streams.add(stream);
    return stream.once("close", () => streams.delete(stream));
  };
}
