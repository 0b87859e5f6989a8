import { join } from "node:path";
import { serverPid, serverRuns } from "../../src/local/mongod-process.ts";
import { assert } from "../support/assert.ts";
import { runShell, spawnShell } from "../support/run.ts";
import { waitFor } from "../support/wait.ts";

/** What `code` prints in a shell on this folder, which must succeed. */
export async function evaluate(folder, code, options = {}) {
  const { stdout, stderr, exit } = await runShell([`--local=${folder}`, "--quiet", "--eval", code], options);
  assert.equal(exit, 0, stderr);
  return stdout.trim();
}

/** Leaves out what the shell says only if the server is slow to start or to stop. */
export function withoutWaits(outcome) {
  return { ...outcome, stderr: outcome.stderr.replace(/^Waiting for the local server .*\n/gm, "") };
}

/** What a shell on this folder says as it refuses to start. */
export async function refusal(folder, env = {}) {
  const { stdout, stderr, exit } = await runShell([`--local=${folder}`, "--quiet", "--eval", "1"], { env });
  assert.deepEqual({ stdout, exit }, { stdout: "", exit: 1 }, stderr);
  return stderr;
}

/** A shell that runs `first`, stays until `leave()`, and then runs `last`. */
export async function stay(folder, first, last = "", options = {}) {
  const code = `${first}; print("ready"); while (!fs.existsSync("leave")) sleep(20); ${last}`;
  const shell = await spawnShell([`--local=${folder}`, "--quiet", "--eval", code], options);
  return Object.assign(shell, {
    async leave() {
      await Deno.writeTextFile(join(shell.cwd, "leave"), "");
      const { stdout, stderr, exit } = await shell.outcome();
      assert.equal(exit, 0, stderr);
      return stdout.split("ready\n")[1].trim();
    },
  });
}

export const pidOf = async (folder) => Number(await serverPid(folder));

export const stopped = (folder) => waitFor("the server to stop", async () => !await serverRuns(folder));

export async function writeScript(path, body) {
  await Deno.writeTextFile(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return path;
}

/** Shell code for a mongod that claims a version, and otherwise runs `body`. */
export function claiming(version, body) {
  return `[ "$1" = --version ] && echo "db version v${version}" && exit\n${body}`;
}
