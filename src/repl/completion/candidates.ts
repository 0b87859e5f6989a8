import { visibleText } from "../../inspect/visible-text.ts";

export interface Candidate {
  text: string;
  note?: string;
}

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

export function isIdentifier(name: string): boolean {
  return IDENTIFIER.test(name);
}

/** A string literal for a name, with nothing in it that a terminal would act on. */
export function quoted(name: string, quote = '"'): string {
  return quote + visibleText(name.replaceAll("\\", "\\\\").replaceAll(quote, `\\${quote}`)) + quote;
}

/** The candidates that start with the prefix; if there are none, those that do so when case is ignored. */
export function matching<Each extends Candidate>(candidates: readonly Each[], prefix: string): Each[] {
  const exact = candidates.filter(({ text }) => text.startsWith(prefix));
  const lower = prefix.toLowerCase();
  return exact.length > 0 ? exact : candidates.filter(({ text }) => text.toLowerCase().startsWith(lower));
}

/** Drops each candidate whose text an earlier one has. */
export function distinct(candidates: readonly Candidate[]): Candidate[] {
  const seen = new Set<string>();
  return candidates.filter(({ text }) => !seen.has(text) && seen.add(text));
}

/** A record's own entry: keys come from the user, and may be `constructor`. */
export function entryOf<Value>(record: Readonly<Record<string, Value>> | undefined, key: string): Value | undefined {
  return record !== undefined && Object.hasOwn(record, key) ? record[key] : undefined;
}
