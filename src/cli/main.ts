/**
 * The `dmsh` command, for a Deno that is given `--unstable-worker-options`. It starts sooner than `./cli`, which cannot
 * tell whether Deno has that flag, and so starts Deno anew. Without it, Deno stops with an error that names it.
 *
 * @module
 */
import { launch } from "./start/launch.ts";

if (import.meta.main) await launch(Deno.args, { hasFlag: true });
