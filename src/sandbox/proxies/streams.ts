// The methods of `sp` and its processors that print, or that give documents with methods.
import type { Document } from "bson";
import { classEntry } from "../../catalog/methods/table.ts";
import { type AnyFunction, shellFunction } from "../calls/caller.ts";
import { callHost } from "../calls/remote.ts";
import { PRINTING_GLOBALS } from "../globals/printing.ts";
import type { ApiProxy, SandboxMethods } from "./api-proxy.ts";
import { CursorProxy } from "./cursor-reader.ts";
import { walk } from "./cursor.ts";

/** Calls the host's method of this name, and prints the sample that it returns. */
function printingSample(name: string): AnyFunction {
  return shellFunction(name, function* (this: ApiProxy, caller, ...args: unknown[]) {
    const sample = (yield callHost(caller, this, name, args)) as CursorProxy;
    yield* walk(caller, CursorProxy.readerOf(sample), (message) => PRINTING_GLOBALS.printjson(message));
  });
}

export const STREAM_PROCESSOR_METHODS: SandboxMethods = { sample: printingSample("sample") };

export const STREAMS_METHODS: SandboxMethods = {
  process: printingSample("process"),
  listStreamProcessors: shellFunction("listStreamProcessors", function* (this: ApiProxy, caller, ...args: unknown[]) {
    const entries = (yield callHost(caller, this, "listStreamProcessors", args)) as Document[];
    for (const entry of entries) {
      const processor = (yield callHost(caller, this, "getProcessor", [entry.name])) as Record<string, AnyFunction>;
      for (const name of Object.keys(classEntry("StreamProcessor")!.methods)) {
        if (!Object.hasOwn(entry, name)) Object.defineProperty(entry, name, { value: processor[name].bind(processor) });
      }
    }
    return entries;
  }),
};
