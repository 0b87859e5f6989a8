import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "./run-deno.ts";

/** The module to run, for a Deno that is given the worker-options flag. */
export const ENTRY: string = join("src", "cli", "main.ts");

/** Copies what the command runs from to a folder, with these `settings` in its deno.json. Gives that file's path. */
export function copySources(folder: string, settings: object = {}): string {
  for (const name of ["src", "deno.lock"]) cpSync(join(PROJECT, name), join(folder, name), { recursive: true });
  const { imports, nodeModulesDir } = JSON.parse(readFileSync(join(PROJECT, "deno.json"), "utf8"));
  const config = join(folder, "deno.json");
  writeFileSync(config, JSON.stringify({ imports, nodeModulesDir, ...settings }, null, 2));
  return config;
}
