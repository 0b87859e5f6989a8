// Installs the `dmsh` command with a copy of the sources, so that the clone can change or go.
// The copy lies in the folder that Deno keeps for the command, where `deno uninstall -g dmsh` removes it.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, delimiter, join, resolve } from "node:path";
import { homeFolder } from "../src/base/folders.ts";
import { COPY_PREFIX, COPY_VARIABLE } from "../src/base/deno/lockfile.ts";
import { WORKER_OPTIONS_FLAG } from "../src/base/deno/worker-options.ts";
import { copySources, ENTRY } from "./copy-sources.ts";
import { PROJECT, runDeno } from "./run-deno.ts";

const NAME = "dmsh";

function fail(message: string): never {
  console.error(message);
  Deno.exit(1);
}

/** Where `deno install -g` puts commands. */
function binFolder(): string {
  const chosen = Deno.env.get("DENO_INSTALL_ROOT");
  // `deno task` has left the folder in which the user typed a relative path.
  const root = chosen
    ? resolve(Deno.env.get("INIT_CWD") ?? ".", chosen)
    : join(homeFolder() ?? fail("There is no home folder to install in: set DENO_INSTALL_ROOT."), ".deno");
  return basename(root) === "bin" ? root : join(root, "bin");
}

/** Puts other lines in the place of the word that starts Deno, in a script of Deno's making. */
function replaceStart(script: string, start: RegExp, lines: string[]): void {
  writeFileSync(script, readFileSync(script, "utf8").replace(start, () => lines.join("\n")));
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** Starts Deno on a copy of the lock file, which spares the shell its restart on one. */
function startOnLockfileCopy(command: string, lockfile: string): void {
  const lines = [
    `dmsh_lock="\${TMPDIR:-/tmp}/${COPY_PREFIX}$$"`,
    "dmsh_flag=--frozen",
    // With -C nothing that is there already, such as another user's link, is written to.
    `[ ! -e "$dmsh_lock" ] && (set -C && exec cat ${quoted(lockfile)} >"$dmsh_lock") 2>/dev/null &&`,
    `  dmsh_flag="--lock=$dmsh_lock" && export ${COPY_VARIABLE}="$dmsh_lock"`,
  ];
  const script = readFileSync(command, "utf8").replace(
    /^(exec "\$deno".*?) ["']?--frozen["']?(?= )/m,
    (_, start) => [...lines, `${start} "$dmsh_flag"`].join("\n"),
  );
  writeFileSync(command, script);
}

/** Deno's scripts look for `deno` on the PATH, where someone who got here through `npx` has none. Nor may it call home. */
function preferThisDeno(command: string): void {
  const deno = Deno.execPath();
  replaceStart(command, /^(exec )?deno(?= )/m, [
    `deno=${quoted(deno)}`,
    '[ -x "$deno" ] || deno=deno',
    "export DENO_NO_UPDATE_CHECK=1",
    // Deno will not start with a home that is no folder, such as the /dev/null of a service's account.
    '[ -d "$HOME" ] || [ ! -e "$HOME" ] || unset HOME',
    'exec "$deno"',
  ]);
  if (Deno.build.os !== "windows") return;
  replaceStart(`${command}.cmd`, /^@deno(?= )/m, [
    "@setlocal",
    `@set "deno=${deno.replaceAll("%", "%%")}"`,
    '@if not exist "%deno%" set deno=deno',
    "@set DENO_NO_UPDATE_CHECK=1",
    '@"%deno%"',
  ]);
}

/** Removes an earlier install, and copies the sources. Gives the path of their deno.json. */
function replaceCopy(bin: string, copy: string): string {
  try {
    // Not `--force`, with which Deno would throw the lock file away.
    for (const path of [copy, join(bin, NAME), join(bin, `${NAME}.cmd`)]) {
      rmSync(path, { recursive: true, force: true });
    }
    for (const name of ["completions", "LICENSE"]) cpSync(join(PROJECT, name), join(copy, name), { recursive: true });
    return copySources(copy);
  } catch (error) {
    fail(`Cannot install in ${bin}: ${(error as Error).message}\nSet DENO_INSTALL_ROOT to a folder of your own.`);
  }
}

if (Deno.args.length > 0) fail("deno task install takes no arguments. DENO_INSTALL_ROOT says where to install.");
const bin = binFolder();
const copy = join(bin, `.${NAME}`);

// First what may fail for want of a network, while an earlier install is still whole.
await runDeno("install", "--frozen", "--quiet");

const config = replaceCopy(bin, copy);
const flags = ["--quiet", "-A", WORKER_OPTIONS_FLAG, "--frozen", "--config", config];
await runDeno("install", "--global", "--root", bin, "--name", NAME, ...flags, join(copy, ENTRY));
// Deno makes this folder whatever the configuration says, and the command never looks in it.
rmSync(join(copy, "node_modules"), { recursive: true, force: true });
preferThisDeno(join(bin, NAME));
startOnLockfileCopy(join(bin, NAME), join(copy, "deno.lock"));

console.error(`Installed ${join(bin, NAME)}, with its own copy of the sources.`);
console.error(`Completions for bash, zsh and fish are in ${join(copy, "completions")}`);
const isOnPath = (Deno.env.get("PATH") ?? "").split(delimiter).some((folder) => folder && resolve(folder) === bin);
if (!isOnPath) console.error(`Add ${bin} to your PATH.`);
