/**
 * The `dmsh` command.
 *
 * @module
 */
import { launch } from "./src/cli/start/launch.ts";

if (import.meta.main) await launch(Deno.args);
