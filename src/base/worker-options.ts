// A Worker with scoped permissions needs a flag of Deno's. Without it Deno ends the process, and it cannot be asked.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const WORKER_OPTIONS_FLAG = "--unstable-worker-options";

const OWN_CONFIG = new URL("../../deno.json", import.meta.url);

// Taken off `import.meta`, so that publishing does not put the answers in the place of the questions.
const { resolve } = import.meta;

function resolvesTo(specifier: string, file: string): boolean {
  try {
    return resolve(specifier) === new URL(file, OWN_CONFIG).href;
  } catch {
    return false;
  }
}

/**
 * Whether our deno.json, which sets the flag, governs this process. Deno knows the package's name only if it has read
 * that file as a configuration and not as an import map, and it takes `scopes`, like `unstable`, from the root alone.
 */
export function runsUnderOwnConfig(): boolean {
  return resolvesTo("@x/shell", "mod.ts") && resolvesTo("root-config", "deno.json");
}

/** The flags under which the package's own imports resolve, whatever the working folder holds. */
function resolutionFlags(): string[] {
  const unconfigured = ["--no-config", "--no-lock"];
  if (OWN_CONFIG.protocol !== "file:") return [...unconfigured, "--node-modules-dir=none"];
  // A caller of `createShell` need not be allowed to read; Deno then finds the file by itself, as below.
  const mayLook = Deno.permissions.querySync({ name: "read", path: OWN_CONFIG }).state === "granted";
  if (mayLook && existsSync(OWN_CONFIG)) return ["--config", fileURLToPath(OWN_CONFIG)];
  if (OWN_CONFIG.pathname.includes("/node_modules/")) return [...unconfigured, "--node-modules-dir=manual"];
  // A bare copy of the files: Deno looks for their project upwards from the module that it runs.
  return [];
}

/** The arguments with which a new Deno runs one of the package's modules, with the flag and every permission. */
export function argumentsToRun(moduleUrl: string): string[] {
  return ["run", "-A", WORKER_OPTIONS_FLAG, ...resolutionFlags(), moduleUrl];
}
