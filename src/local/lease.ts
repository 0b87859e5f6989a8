// Which shells use a server. Each keeps a locked file, its lease, in the `shells` folder, and whoever manages to
// remove that folder stops the server. The removal works only when the folder is empty, and no lease can be taken
// after it: so a server is never stopped under a shell that has just come.
import { join } from "node:path";
import process from "node:process";
import { NAMES } from "./folder.ts";
import { isLocked } from "./waiting.ts";

// A script for /bin/sh that cleans up after a shell that was killed: it releases the lease, and stops mongod if that
// was the last one. It wakes when its stdin closes. Until then it may be sent the process id of a new mongod, which has
// not yet written that to its lock file. It checks that an id is still mongod's before it kills, as ids are reused.
const WATCHER = `
while read -r line; do started=$line; done
server=$(cat ${NAMES.serverLock})
[ -z "$2" ] || { rm -f "$2/${NAMES.socket}"; rmdir "$2"; }
[ -e "$1" ] && rm "$1" && rmdir ${NAMES.shells} || exit 0
for id in $server $started; do
  if [ -d /proc/self ]; then [ "/proc/$id/cwd" -ef . ] && grep -q ${NAMES.socket} "/proc/$id/cmdline"
  else ps -ww -p "$id" -o command= | grep -q ${NAMES.socket}
  fi && kill "$id"
done`;

function ignoreNotFound(error: unknown): undefined {
  if (!(error instanceof Deno.errors.NotFound)) throw error;
}

/** One shell's claim on a server. Call `take` and `release` only while holding the folder's lock. */
export class Lease {
  readonly #shells: string;
  readonly #path: string;
  readonly #watcher: Deno.ChildProcess;
  readonly #toWatcher: WritableStreamDefaultWriter<Uint8Array>;
  #file: Deno.FsFile | undefined;

  constructor(folder: string, aliasFolder = "") {
    const name = join(NAMES.shells, crypto.randomUUID());
    this.#shells = join(folder, NAMES.shells);
    this.#path = join(folder, name);
    this.#watcher = new Deno.Command("/bin/sh", {
      args: ["-c", WATCHER, "dmsh-local-watcher", name, aliasFolder],
      cwd: folder,
      env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? "/usr/local/bin"}` },
      stdin: "piped",
      stdout: "null",
      stderr: "null",
      detached: true,
    }).spawn();
    this.#watcher.unref();
    this.#toWatcher = this.#watcher.stdin.getWriter();
  }

  /** False if the last shell has left the running server, which must stop first. */
  async take({ serverRuns }: { serverRuns: boolean }): Promise<boolean> {
    if (!serverRuns) await Deno.mkdir(this.#shells, { recursive: true });
    this.#file = await Deno.open(this.#path, { write: true, create: true }).catch(ignoreNotFound);
    if (this.#file === undefined) return false;
    await this.#file.lock(true);
    await this.#clearAbandoned();
    return true;
  }

  /** Tells the watcher of a mongod that this shell has just started. */
  async watch(pid: number): Promise<void> {
    await this.#toWatcher.write(new TextEncoder().encode(`${pid}\n`)).catch(() => {});
  }

  /** True if this was the last shell, which must now stop the server. */
  async release(): Promise<boolean> {
    if (this.#file === undefined) return false;
    this.#file.close();
    this.#file = undefined;
    await this.#clearAbandoned().catch(ignoreNotFound);
    return await Deno.remove(this.#shells).then(() => true, (error) => error instanceof Deno.errors.NotFound);
  }

  /** Lets the watcher finish. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#watcher.ref();
    await this.#toWatcher.close().catch(() => {});
    await this.#watcher.status;
  }

  async #clearAbandoned(): Promise<void> {
    for await (const { name } of Deno.readDir(this.#shells)) {
      const path = join(this.#shells, name);
      if (!await isLocked(path)) await Deno.remove(path).catch(ignoreNotFound);
    }
  }
}
