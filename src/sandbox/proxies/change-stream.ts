// Where a change stream differs from other cursors.
import { MongoshInvalidInputError, MongoshRuntimeError, MongoshUnimplementedError } from "../../base/errors.ts";
import { STREAM_ALTERNATIVES } from "../../catalog/methods/cursors.ts";
import type { StreamState } from "../../protocol/results.ts";
import { driverError } from "../../protocol/values/instances.ts";
import { type Caller, shellFunction, type ShellTask } from "../calls/caller.ts";
import { callHost } from "../calls/remote.ts";
import type { SandboxMethods } from "./api-proxy.ts";
import { CursorProxy, type CursorReader, END } from "./cursor-reader.ts";

const { readerOf } = CursorProxy;
const CLOSED = "The change stream is closed. To go on, pass its getResumeToken() to watch() as startAfter";

/** mongosh gives these errors no code, and scripts may match on that. */
function uncoded(kind: new (message: string) => Error, message: string): Error {
  return Object.assign(new kind(message), { message, code: undefined });
}

function isOver(reader: CursorReader): boolean {
  return reader.isKilled || reader.isSpent;
}

/** The host has fetched further than the script has read, so it is told how far that is. */
function* stateOf(caller: Caller, stream: CursorProxy): ShellTask<StreamState> {
  return (yield callHost(caller, stream, "stateAfter", [readerOf(stream).readCount])) as StreamState;
}

function refusal([name, alternative]: [string, string]): [string, () => never] {
  const kind = name === "isExhausted" ? MongoshInvalidInputError : MongoshUnimplementedError;
  return [name, () => {
    throw uncoded(kind, `A change stream has no ${name}(): ${alternative}`);
  }];
}

export const CHANGE_STREAM_METHODS: SandboxMethods = {
  next: shellFunction("next", function* (this: CursorProxy, caller) {
    const reader = readerOf(this);
    const event = isOver(reader) ? END : yield* reader.read(caller);
    if (event !== END) return event;
    throw driverError((yield* stateOf(caller, this)).isKilled ? "MongoAPIError" : "MongoRuntimeError", CLOSED);
  }),
  tryNext: shellFunction("tryNext", function* (this: CursorProxy, caller) {
    const reader = readerOf(this);
    if (isOver(reader)) throw uncoded(MongoshRuntimeError, CLOSED);
    const event = yield* reader.read(caller, true);
    return event === END ? null : event;
  }),
  getResumeToken: shellFunction("getResumeToken", function* (this: CursorProxy, caller) {
    return (yield* stateOf(caller, this)).resumeToken;
  }),
  isClosed: shellFunction("isClosed", function* (this: CursorProxy, caller) {
    const reader = readerOf(this);
    // Only the host knows whether an error has ended it.
    return isOver(reader) || (reader.left === 0 && (yield* stateOf(caller, this)).isClosed);
  }),
  ...Object.fromEntries(Object.entries(STREAM_ALTERNATIVES).map(refusal)),
};
