// Builds dist/dmsh for this machine, or dist/TARGET/dmsh for each target that is named, or for `all`.
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { WORKER_OPTIONS_FLAG } from "../src/base/deno/worker-options.ts";
import { copySources, ENTRY } from "./copy-sources.ts";
import { PROJECT, runDeno } from "./run-deno.ts";
import { unneededFiles } from "./unneeded-files.ts";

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

/** The files to leave out are too many for a command line, so they go in the deno.json of a copy. Gives its folder. */
async function stageSources(): Promise<string> {
  await runDeno("install", "--frozen", "--quiet");
  const stage = await Deno.makeTempDir({ prefix: "dmsh-compile-" });
  addEventListener("unload", () => rmSync(stage, { recursive: true, force: true }));
  copySources(stage, { compile: { exclude: await unneededFiles(ENTRY) } });
  return stage;
}

/** The Worker and SWC need no `--include`: src/shell/worker-entry.ts puts them in the module graph. */
function compile(stage: string, target: string, folder: string, checksTypes: boolean): Promise<void> {
  const output = join(folder, target.includes("windows") ? "dmsh.exe" : "dmsh");
  const flags = ["-A", WORKER_OPTIONS_FLAG, "--exclude-unused-npm", ...checksTypes ? [] : ["--no-check"]];
  const config = ["--config", join(stage, "deno.json")];
  return runDeno("compile", ...flags, ...config, "--target", target, "--output", output, join(stage, ENTRY));
}

if (import.meta.main) {
  const { folder, targets, checksTypes } = readCommandLine();
  const stage = await stageSources();
  if (targets.length === 0) await compile(stage, Deno.build.target, folder, checksTypes);
  for (const target of targets) await compile(stage, target, join(folder, target), checksTypes);
}
