// Deno notes each URL and package that a script imports in the lock file of the program, which is ours or that of the
// user's project, and has no switch against it. So where scripts may import such things, Deno is started on a copy.
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Tells the new Deno that its lock file is no real one. It holds the copy's path, or nothing if there is none. */
const VARIABLE = "DMSH_LOCKFILE_COPY";
const PREFIX = "dmsh-lock-";

export interface LockfileCopy {
  /** For `deno run`. */
  flag: string;
  variables: Record<string, string>;
}

/** A caller of `createShell` need not have every permission, and must not be asked for one. */
function mayUseFiles(): boolean {
  return (["read", "write"] as const).every((name) => Deno.permissions.querySync({ name }).state === "granted");
}

/** The lock file that pins the package's dependencies: its own, or that of the project that it lies in. */
function readLockfile(): Uint8Array | undefined {
  for (let folder = fileURLToPath(new URL("../../..", import.meta.url));; folder = dirname(folder)) {
    try {
      return Deno.readFileSync(join(folder, "deno.lock"));
    } catch {
      if (folder === dirname(folder)) return undefined;
    }
  }
}

function writeCopy(): string | undefined {
  const content = import.meta.url.startsWith("file:") && mayUseFiles() ? readLockfile() : undefined;
  if (content === undefined) return undefined;
  try {
    const path = Deno.makeTempFileSync({ prefix: PREFIX });
    Deno.writeFileSync(path, content);
    return path;
  } catch {
    return undefined; // As in a container whose files are read-only.
  }
}

/** What to start a Deno with. Where no copy can be made, it goes without a lock file. */
export function copyLockfile({ isPinned }: { isPinned: boolean }): LockfileCopy {
  const path = isPinned ? writeCopy() : undefined;
  return { flag: path === undefined ? "--no-lock" : `--lock=${path}`, variables: { [VARIABLE]: path ?? "" } };
}

/** Whether this process was started with what `copyLockfile` gave. If so, the copy is removed at its exit. */
export function adoptLockfileCopy(): boolean {
  const path = Deno.env.get(VARIABLE);
  if (path === undefined) return false;
  // A shell that a script starts needs a copy of its own.
  Deno.env.delete(VARIABLE);
  if (!basename(path).startsWith(PREFIX)) return true;
  addEventListener("unload", () => {
    try {
      Deno.removeSync(path);
    } catch { /* The system has cleared its temporary files. */ }
  });
  return true;
}
