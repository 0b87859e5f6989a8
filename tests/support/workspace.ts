// The surroundings of a shell under test: an empty working folder and home, and none of the developer's settings.
import { fileURLToPath } from "node:url";
import { coverageVariables } from "./coverage.ts";
import { mongodPath } from "./mongod-path.ts";
import { type Files, scratchFolder, writeFiles } from "./scratch.ts";

export const PROJECT = fileURLToPath(new URL("../../", import.meta.url));

/** The command line that starts dmsh. */
export const SHELL = [Deno.execPath(), "run", "-A", `${PROJECT}cli.ts`];

export interface WorkspaceOptions {
  /** Written into the working folder first. */
  files?: Files;
  /** Added to the environment; undefined takes a variable away. Set HOME to keep a home between runs. */
  env?: Record<string, string | undefined>;
  /** A working folder of the test's own, which is left in place. */
  cwd?: string;
}

function denoFolder(): string {
  const home = Deno.env.get("HOME");
  const caches = Deno.build.os === "darwin" ? `${home}/Library/Caches` : `${home}/.cache`;
  return Deno.env.get("DENO_DIR") ?? `${Deno.env.get("XDG_CACHE_HOME") ?? caches}/deno`;
}

let dependenciesCached: Promise<unknown> | undefined;

// On a new machine the shell would otherwise download them itself: on its stderr, and without the user's npm settings.
function cacheDependencies(): Promise<unknown> {
  const args = ["install", "--frozen", "--quiet"];
  return dependenciesCached ??= new Deno.Command(Deno.execPath(), { args, cwd: PROJECT, stderr: "inherit" }).output();
}

export async function makeWorkspace(command: string[], options: WorkspaceOptions) {
  await cacheDependencies();
  const root = await scratchFolder();
  const home = root.join("home");
  const cwd = options.cwd ?? root.join("work");
  await Deno.mkdir(home);
  await Deno.mkdir(cwd, { recursive: true });
  await writeFiles(cwd, options.files ?? {});
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) =>
    !/^(DMSH_|MONGO|XDG_|NO_COLOR$|FORCE_COLOR$|CI$|EDITOR$|VISUAL$|PAGER$)/.test(name)
  );
  const env = {
    ...Object.fromEntries(inherited),
    HOME: home,
    DENO_DIR: denoFolder(),
    DENO_NO_UPDATE_CHECK: "1",
    TZ: "UTC",
    // With its empty cache, the shell would otherwise download a server.
    DMSH_MONGOD: command.some((word) => /^--local(=|$)/.test(word)) ? await mongodPath() : undefined,
    ...coverageVariables(command),
    ...options.env,
  };
  return {
    cwd,
    home: env.HOME,
    env: Object.fromEntries(Object.entries(env).filter(([, value]) => value !== undefined)) as Record<string, string>,
    [Symbol.asyncDispose]: root[Symbol.asyncDispose],
  };
}
