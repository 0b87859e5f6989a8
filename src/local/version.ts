import { runProgram } from "./programs.ts";

/** A mongod that runs on this machine. */
export interface Mongod {
  path: string;
  /** Such as `6.0.5`. */
  version: string;
}

export const VERSION_PATTERN = /^\d+\.\d+\.\d+(-[\w.-]+)?$/;

/** `6.0` for `6.0.5`. The servers of one release series read and write the same files. */
export function seriesOf(version: string): string {
  return version.split(".", 2).join(".");
}

export function compareVersions(left: string, right: string): number {
  return left.localeCompare(right, "en", { numeric: true });
}

/** Asks a program for its version, which also shows that it is a mongod and that it runs here. */
export async function identifyMongod(path: string, signal?: AbortSignal): Promise<Mongod> {
  const version = (await runProgram(path, ["--version"], { signal })).match(/^db version v(\S+)/m)?.[1];
  if (version === undefined || !VERSION_PATTERN.test(version)) throw new Error("it does not answer as a mongod does");
  return { path, version };
}
