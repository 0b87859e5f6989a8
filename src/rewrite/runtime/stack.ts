import type { Callable } from "./install.ts";

interface CallSite {
  getScriptNameOrSourceURL(): string | null;
  getFunctionName(): string | null;
  getLineNumber(): number | null;
  getColumnNumber(): number | null;
  isAsync(): boolean;
  isEval(): boolean;
  isConstructor(): boolean;
}

/**
 * What the callers would do with a marked promise: all `await` it, or one `cannot`; or the code is `detached`, as in a
 * timer's callback, where none of the user's code is waiting for a value.
 */
export type Callers = "await" | "cannot" | "detached";

export interface StackReader {
  /** `sites` lists places as `line:column`, each with the letter of its kind: see `listSites`. */
  register(url: string, sites: string): void;
  callersOf(entry: Callable): Callers;
  /** Whether the code that called `entry` is from a rewritten script, or from `eval`. */
  isCalledByUser(entry: Callable): boolean;
}

/**
 * A coroutine shows as two frames: its body, at a site of kind `F`, and below that the function that started it, at a
 * site of kind `L`, `R` or `S`. A marked promise gets through a stack that is made of such pairs.
 */
export function createStackReader(): StackReader {
  const DEEPEST = 400;
  const errors = Error as unknown as Record<string, unknown>;
  const { captureStackTrace } = Error;
  const { defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;
  const scripts: Record<string, string | Record<string, string>> = Object.create(null);
  const OWN_FRAMES: Record<string, string> = Object.assign(Object.create(null), {
    $dmshRelay: "relay",
    $dmshApply: "skipped",
    $dmshWalk: "F",
    $dmshIterate: "F",
    $dmshEach: "L",
  });

  function withErrorSetting<T>(name: string, value: unknown, action: () => T): T {
    const saved = getOwnPropertyDescriptor(errors, name);
    defineProperty(errors, name, { value, writable: true, configurable: true });
    try {
      return action();
    } finally {
      if (saved) defineProperty(errors, name, saved);
      else deleteProperty(errors, name);
    }
  }

  function capture(entry: Callable, depth = DEEPEST): CallSite[] | undefined {
    const holder: { stack?: unknown } = {};
    const frames = withErrorSetting(
      "stackTraceLimit",
      depth,
      () =>
        withErrorSetting("prepareStackTrace", (_: unknown, frames: CallSite[]) => frames, () => {
          captureStackTrace(holder, entry);
          return holder.stack;
        }),
    );
    return typeof frames === "object" ? frames as CallSite[] : undefined;
  }

  function kindOf(frame: CallSite | undefined): string {
    if (frame === undefined || frame.isAsync()) return "none";
    const url = frame.getScriptNameOrSourceURL() ?? "";
    let sites = scripts[url];
    if (sites === undefined) return OWN_FRAMES[frame.getFunctionName() ?? ""] ?? "foreign";
    if (typeof sites === "string") {
      const entries = sites.split(" ");
      sites = scripts[url] = Object.create(null) as Record<string, string>;
      for (let index = 0; index < entries.length; index++) {
        sites[entries[index].slice(0, -1)] = entries[index].slice(-1);
      }
    }
    return sites[`${frame.getLineNumber()}:${frame.getColumnNumber()}`] ?? "rewritten";
  }

  /** Whether some of the user's code lies at or below `index`, with no relay to answer for it. */
  function hasUserBelow(frames: CallSite[], index: number): boolean {
    for (; index < frames.length; index++) {
      const kind = kindOf(frames[index]);
      if (kind !== "foreign" && kind !== "skipped") return kind !== "relay" && kind !== "none";
    }
    return frames.length >= DEEPEST;
  }

  function callersOf(entry: Callable): Callers {
    const frames = capture(entry);
    if (!frames) return "cannot";
    for (let index = 0; index < DEEPEST - 1; index += 2) {
      let kind = kindOf(frames[index]);
      while (kind === "skipped") kind = kindOf(frames[++index]);
      if (kind === "A" || kind === "relay") return "await";
      if (kind !== "F") {
        // Nothing uses what a promise's executor returns.
        const ignored = kind === "foreign" && frames[index].getFunctionName() === "Promise";
        const relayed = kind === "foreign" && kindOf(frames[index + 1]) === "relay";
        return !ignored && (relayed || hasUserBelow(frames, index)) ? "cannot" : "detached";
      }
      const start = kindOf(frames[index + 1]);
      // A script that `load` runs from a place that cannot await has the user's code below it.
      if (start === "S") return hasUserBelow(frames, index + 3) ? "cannot" : "await";
      // With nothing below that started it, the coroutine has been resumed, and its caller has the promise already.
      // And what a promise's callback returns is waited for by that promise.
      if (start !== "L") return "await";
      // `Reflect.construct` leaves no frame of its own.
      if (frames[index + 1].isConstructor()) return "cannot";
    }
    return "cannot";
  }

  function isCalledByUser(entry: Callable): boolean {
    const frame = capture(entry, 1)?.[0];
    return frame !== undefined && (frame.isEval() || (frame.getScriptNameOrSourceURL() ?? "") in scripts);
  }

  return { isCalledByUser, register: (url, sites) => void (scripts[url] ??= sites), callersOf };
}
