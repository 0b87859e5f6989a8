// Builds dist/dmsh for this machine, or dist/TARGET/dmsh for each target that is named, or for `all`.
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { WORKER_OPTIONS_FLAG } from "../src/base/worker-options.ts";
import { PROJECT, runDeno } from "./run-deno.ts";

export const TARGETS: readonly string[] = [
  "x86_64-unknown-linux-gnu",
  "aarch64-unknown-linux-gnu",
  "x86_64-apple-darwin",
  "aarch64-apple-darwin",
  "x86_64-pc-windows-msvc",
];

function usage(fault: string): never {
  console.error(`${fault}\nUsage: deno task compile [--out FOLDER] [--no-check] [all | TARGET...]`);
  console.error(`Targets: ${TARGETS.join(", ")}`);
  Deno.exit(1);
}

function readCommandLine(): { folder: string; targets: string[]; checksTypes: boolean } {
  try {
    const options = { "out": { type: "string" }, "no-check": { type: "boolean" } } as const;
    const { values, positionals } = parseArgs({ args: Deno.args, options, allowPositionals: true });
    const targets = positionals.flatMap((name) => name === "all" ? TARGETS : name);
    const unknown = targets.find((target) => !TARGETS.includes(target));
    if (unknown !== undefined) throw new Error(`There is no target "${unknown}".`);
    const folder = values.out ? resolve(Deno.env.get("INIT_CWD") ?? ".", values.out) : join(PROJECT, "dist");
    return { folder, targets, checksTypes: !values["no-check"] };
  } catch (error) {
    usage((error as Error).message);
  }
}

/** The Worker and SWC need no `--include`: src/shell/worker-entry.ts puts them in the module graph. */
function compile(target: string, folder: string, checksTypes: boolean): Promise<void> {
  const output = join(folder, target.includes("windows") ? "dmsh.exe" : "dmsh");
  const flags = ["-A", WORKER_OPTIONS_FLAG, "--exclude-unused-npm", ...checksTypes ? [] : ["--no-check"]];
  return runDeno("compile", ...flags, "--target", target, "--output", output, join("src", "cli", "main.ts"));
}

if (import.meta.main) {
  const { folder, targets, checksTypes } = readCommandLine();
  if (targets.length === 0) await compile(Deno.build.target, folder, checksTypes);
  for (const target of targets) await compile(target, join(folder, target), checksTypes);
}
