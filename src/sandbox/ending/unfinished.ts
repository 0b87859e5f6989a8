// What a script has begun and leaves unfinished when it ends, such as an open transaction. None of it goes unnamed.

export interface Unfinished {
  /** The whole line for stderr. */
  message: string;
  /** Whether it turns exit code 0 into 1. */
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
