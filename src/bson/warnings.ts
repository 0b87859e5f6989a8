import { warningText } from "../base/warnings.ts";

let listener: (message: string) => void = (message) => console.warn(warningText(message));
const given = new Set<string>();
let temporaryListener: typeof listener | undefined;

/** Sends this realm's warnings about values to `warn`. */
export function onWarning(warn: (message: string) => void): void {
  listener = warn;
  given.clear();
}

/** Sends every warning that `action` gives to `warn`, for work that is done on behalf of one connection. */
export function withWarningsTo<Result>(warn: (message: string) => void, action: () => Result): Result {
  temporaryListener = warn;
  try {
    return action();
  } finally {
    temporaryListener = undefined;
  }
}

/** Warns about the first value of each `kind` only, so that a loop cannot flood the terminal. */
export function warnOnce(kind: string, message: string): void {
  if (temporaryListener) return temporaryListener(message);
  if (given.has(kind)) return;
  given.add(kind);
  listener(message);
}
