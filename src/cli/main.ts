/**
 * The `dmsh` command, for a Deno that is given `--unstable-worker-options`. It starts sooner than `./cli`, which cannot
 * know of the flag and so starts Deno anew. Without the flag, Deno stops with an error that names it.
 *
 * @module
 */

// No static import: `launch` loads this file where the packages' names may mean nothing.
if (import.meta.main) Deno.exit(await (await import("./command.ts")).runCommand(Deno.args));
