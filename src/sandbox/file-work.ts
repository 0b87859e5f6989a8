// A script that ends while a file is being written or read would leave the file, or its import, cut short. So the
// shell waits for that work.
import type { ReadStream, WriteStream } from "node:fs";
import process from "node:process";
import { type AnyFunction, named } from "./caller.ts";
import { acceptStandardPaths } from "./standard-streams.ts";

const WAITED_FOR = "access appendFile copyFile cp lstat mkdir readFile readdir rename rm stat unlink writeFile".split(
  " ",
);

const readers = new Set<ReadStream>();
const writers = new Set<WriteStream>();
let callCount = 0;
let isWatching = false;

function isFlushing(stream: WriteStream): boolean {
  if (stream.destroyed) return !stream.closed;
  if (stream.writableCorked > 0) return false;
  return stream.writableLength > 0 || (stream.writableEnded && !stream.writableFinished);
}

/** A stream that nobody reads, or that is paused, would never end. */
function isBeingRead(stream: ReadStream): boolean {
  if (stream.readableEnded) return stream.destroyed && !stream.closed;
  if (stream.destroyed || stream.errored) return false;
  if (stream.listenerCount("readable") === 0) return stream.readableFlowing === true;
  // As under `for await`. Once it has been told of data, the next step is the reader's.
  const { ended, emittedReadable } = Reflect.get(stream, "_readableState");
  return emittedReadable || (stream.readableLength === 0 && !ended);
}

export function hasUnfinishedFileWork(): boolean {
  return callCount > 0 || writers.values().some(isFlushing) || readers.values().some(isBeingRead);
}

function withCallback(work: AnyFunction): AnyFunction {
  return (...args: unknown[]) => {
    const callback = args.at(-1);
    if (typeof callback !== "function") return work(...args);
    let isCounted = false, isOver = false;
    work(...args.slice(0, -1), (...results: unknown[]) => {
      if (isCounted) callCount--;
      isOver = true;
      callback(...results);
    });
    // Bad arguments throw at once, and are not waited for.
    if (!isOver) callCount++, isCounted = true;
  };
}

function withPromise(work: AnyFunction): AnyFunction {
  return (...args: unknown[]) => {
    const done = work(...args) as Promise<unknown>;
    callCount++;
    return done.finally(() => callCount--);
  };
}

function keptIn<Stream extends NodeJS.EventEmitter>(open: Set<Stream>, stream: Stream): Stream {
  open.add(stream);
  return stream.once("close", () => open.delete(stream));
}

/** To be called before a script gets hold of `fs`. */
export function watchFileWork(): void {
  if (isWatching) return;
  isWatching = true;
  const fs = process.getBuiltinModule("node:fs");
  acceptStandardPaths(fs);
  for (const name of WAITED_FOR) {
    Reflect.set(fs, name, named(name, withCallback(Reflect.get(fs, name))));
    Reflect.set(fs.promises, name, named(name, withPromise(Reflect.get(fs.promises, name))));
  }
  const { createReadStream, createWriteStream } = fs;
  fs.createReadStream = (...args) => keptIn(readers, createReadStream(...args));
  fs.createWriteStream = (...args) => keptIn(writers, createWriteStream(...args));
}
