// Asks the host about files that the Worker may not read.
import { Caller } from "../calls/caller.ts";
import { codec, request } from "../calls/remote.ts";

/** Not through `callHost`: these are no calls of the script's, for `show plan` to refuse. */
function ask(member: string, ...args: unknown[]): unknown {
  const target = { kind: "service", className: "FileLookup" } as const;
  return request(Caller.BLOCKING, { target, action: "call", member, args: codec.encode(args) }, (value) => value);
}

/** Throws if a symbolic link would lead a write to `path` out of the grants. */
export function checkLinks(path: string, followsLast: boolean): void {
  try {
    ask("checkLinks", path, followsLast);
  } catch (error) {
    // Only the name of the class has crossed from the host.
    throw (error as Error).name === "NotCapable" ? new Deno.errors.NotCapable((error as Error).message) : error;
  }
}

/** Those of the `node_modules` folders that hold the package. */
export function foldersWithPackage(folders: string[], name: string): string[] {
  return ask("foldersWithPackage", folders, name) as string[];
}
