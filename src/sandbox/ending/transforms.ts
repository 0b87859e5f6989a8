// A transform such as gzip holds its last data back until it is ended. One that a script never ends is named.
import process from "node:process";
import type { Transform } from "node:stream";
import { Trace } from "../errors/stack.ts";
import { checkAtEnd, type Unfinished } from "./unfinished.ts";

/** Those that have been written to, with the place of their first write. */
const open = new Map<Transform, Trace>();
let isWatching = false;

function neverEnded(): Unfinished[] {
  const places = [...open].filter(([stream]) => !stream.writableEnded && !stream.destroyed && stream.readableFlowing)
    .flatMap(([, trace]) => trace.fileAndLine ?? []);
  return [...new Set(places)].map((place) => ({
    message: `the stream that was written to at ${place} was never ended, so its last data is missing. Call its end()`,
  }));
}

export function watchTransforms(): void {
  if (isWatching) return;
  isWatching = true;
  const { prototype } = process.getBuiltinModule("node:stream").Transform;
  const { _write } = prototype;
  prototype._write = function (...args): void {
    if (typeof this._flush === "function" && !open.has(this)) {
      open.set(this, new Trace());
      for (const event of ["finish", "close"]) this.once(event, () => open.delete(this));
    }
    _write.apply(this, args);
  };
  checkAtEnd(neverEnded);
}
