// Deno notes every remote module that a script imports in the lock file of the program, which is ours. There it would
// dirty a checkout, and stop the shell once that module had changed. Deno has no switch for this, so it is undone.
import { fileURLToPath } from "node:url";
import { writeFileAtomically } from "./atomic-file.ts";

type Lock = Record<string, Record<string, unknown>>;

const LOCKFILE = new URL("../../deno.lock", import.meta.url);

function read(): string | undefined {
  try {
    return LOCKFILE.protocol === "file:" && !Deno.build.standalone ? Deno.readTextFileSync(LOCKFILE) : undefined;
  } catch {
    return undefined;
  }
}

/** `deno add` or `git pull`, while the shell ran, would have changed an entry that was there. */
function hasOnlyGrown(before: Lock, after: Lock): boolean {
  const isSame = (left: unknown, right: unknown): boolean => JSON.stringify(left) === JSON.stringify(right);
  return isSame(before.workspace, after.workspace) &&
    Object.entries(before).every(([section, entries]) =>
      Object.entries(entries).every(([name, entry]) => isSame(entry, after[section]?.[name]))
    );
}

/** Disposal takes out of the shell's lock file what scripts have added to it. */
export function keepLockfile(): AsyncDisposable {
  const before = read();
  return {
    async [Symbol.asyncDispose]() {
      const after = read();
      if (before === undefined || after === undefined || after === before) return;
      try {
        const original: Lock = JSON.parse(before);
        // We import nothing by URL, so such entries are from a shell that was killed, or that runs beside this one.
        const { remote: _remote, redirects: _redirects, ...own } = original;
        if (!hasOnlyGrown(own, JSON.parse(after))) return;
        await writeFileAtomically(fileURLToPath(LOCKFILE), `${JSON.stringify(own, null, 2)}\n`);
      } catch { /* It is in the middle of a merge, say: not ours to mend. */ }
    },
  };
}
