// Deno notes each URL and package that a script imports in the lock file of the program, which is ours or that of the
// user's project, and has no switch against it. So where scripts may import such things, Deno is started on a copy.
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Tells the new Deno that its lock file is no real one. It holds the copy's path, or nothing if there is none. */
export const COPY_VARIABLE = "DMSH_LOCKFILE_COPY";
export const COPY_PREFIX = "dmsh-lock-";

export interface LockfileCopy {
  /** For `deno run`. */
  flag: string;
  variables: Record<string, string>;
}

export const NO_LOCKFILE: LockfileCopy = { flag: "--no-lock", variables: { [COPY_VARIABLE]: "" } };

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

/** What to start a Deno with, if a copy can be made. */
export function copyLockfile(): LockfileCopy | undefined {
  const content = import.meta.url.startsWith("file:") && mayUseFiles() ? readLockfile() : undefined;
  if (content === undefined) return undefined;
  try {
    const path = Deno.makeTempFileSync({ prefix: COPY_PREFIX });
    Deno.writeFileSync(path, content);
    return { flag: `--lock=${path}`, variables: { [COPY_VARIABLE]: path } };
  } catch {
    return undefined; // As in a container whose files are read-only.
  }
}

/** Whether this process was started with what `copyLockfile` gave. If so, the copy is removed at its exit. */
export function adoptLockfileCopy(): boolean {
  const path = Deno.env.get(COPY_VARIABLE);
  if (path === undefined) return false;
  // A shell that a script starts needs a copy of its own.
  Deno.env.delete(COPY_VARIABLE);
  if (!basename(path).startsWith(COPY_PREFIX)) return true;
  addEventListener("unload", () => {
    try {
      Deno.removeSync(path);
    } catch { /* The system has cleared its temporary files. */ }
  });
  return true;
}
