// How the shell words a warning, and keeps a loop from repeating it.
import { counted } from "./counts.ts";

export interface WarningOptions {
  /** What the line starts with: `Warning` unless it is given, and nothing for `null`. */
  label?: "Warning" | "DeprecationWarning" | null;
  /** For an event that is news each time. Warnings with the same key are all shown, and numbered from the second. */
  countAs?: string;
}

/** Tells the user something that is no result. The same text is shown once. */
export type Warn = (message: string, options?: WarningOptions) => void;

export const DEPRECATION: WarningOptions = { label: "DeprecationWarning" };
export const UNLABELLED: WarningOptions = { label: null };

export function warningText(message: string, { label = "Warning" }: WarningOptions = {}): string {
  return label === null ? message : `${label}: ${message}`;
}

/** The shell and `connect()` both say this as they end. `place` is such as "on shop.orders". */
export function unexecutedBulkText(place: string, writeCount: number): string {
  return `a Bulk that was started ${place} was never executed: ${
    counted(writeCount, "write")
  } not sent. Call execute()`;
}

/** `say` gets each line that is to be shown. */
export function createWarn(say: (line: string) => void): Warn {
  const counts = new Map<string, number>();
  return (message, options = {}) => {
    const key = options.countAs ?? message;
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    if (count === 1) say(warningText(message, options));
    else if (options.countAs !== undefined) say(warningText(`${message} That makes ${count} times.`, options));
  };
}
