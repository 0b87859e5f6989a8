let listener: (message: string) => void = (message) => console.warn(`Warning: ${message}`);
const given = new Set<string>();

/** Sends this realm's warnings about values to `warn`. */
export function onWarning(warn: (message: string) => void): void {
  listener = warn;
  given.clear();
}

/** Warns about the first value of each `kind` only, so that a loop cannot flood the terminal. */
export function warnOnce(kind: string, message: string): void {
  if (given.has(kind)) return;
  given.add(kind);
  listener(message);
}
