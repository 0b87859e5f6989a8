// What a script has begun and leaves unfinished when it ends, such as an open transaction. None of it goes unnamed.

export interface Unfinished {
  message: string;
  /** An error turns exit code 0 into 1. Anything else is a warning. */
  isError?: boolean;
}

const checks = new Set<() => Unfinished[]>();

/** Has `check` called once, when the script ends or quits. It may make blocking shell calls. */
export function checkAtEnd(check: () => Unfinished[]): void {
  checks.add(check);
}

export function takeUnfinished(): Unfinished[] {
  const due = [...checks];
  checks.clear();
  return due.flatMap((check) => check());
}
