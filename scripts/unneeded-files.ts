// `deno compile` embeds the whole of each npm package, and of all that it depends on. This finds what never runs.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "./run-deno.ts";

interface Package {
  name: string;
  dependencies: string[];
  localPath: string;
}

/** What `deno info --json` says of a module. */
interface Graph {
  modules: { npmPackage?: string }[];
  npmPackages: Record<string, Package>;
}

/** For a package whose other dependencies serve only its own command line: those that its library loads. */
const LIBRARY_NEEDS: Record<string, readonly string[]> = { "mongodb-schema": ["bson", "reservoir"] };

/** Deno runs no TypeScript from npm, so such files are types, or the sources of what is built beside them. */
const NEVER_RUN = /^(tests?|examples?|bin|\.\w+)$|\.([cm]?ts|map|md|markdown|ya?ml|tsbuildinfo)$/i;
const LICENCE = /^(licen[cs]e|notice|copying)/i;

async function graphOf(entry: string): Promise<Graph> {
  const info = new Deno.Command(Deno.execPath(), { args: ["info", "--json", entry], cwd: PROJECT, stderr: "inherit" });
  const { success, code, stdout } = await info.output();
  if (!success) Deno.exit(code);
  return JSON.parse(new TextDecoder().decode(stdout));
}

function packagesInUse({ modules, npmPackages }: Graph): Set<Package> {
  const used = new Set(modules.flatMap(({ npmPackage }) => npmPackage ? npmPackages[npmPackage] : []));
  for (const { name, dependencies } of used) {
    for (const dependency of dependencies.map((id) => npmPackages[id])) {
      const isLoaded = LIBRARY_NEEDS[name]?.includes(dependency.name) ?? !dependency.name.startsWith("@types/");
      if (isLoaded) used.add(dependency);
    }
  }
  return used;
}

function neverRunIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (NEVER_RUN.test(entry.name) && !LICENCE.test(entry.name)) return path;
    return entry.isDirectory() ? neverRunIn(path) : [];
  });
}

/** The files and folders in Deno's cache of npm packages that a program with this main module can do without. */
export async function unneededFiles(entry: string): Promise<string[]> {
  const graph = await graphOf(entry);
  const used = packagesInUse(graph);
  return Object.values(graph.npmPackages).flatMap((each) =>
    used.has(each) ? neverRunIn(each.localPath) : each.localPath
  );
}
