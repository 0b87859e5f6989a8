// A group of commands: `name.ts` lists command lines, and the right outcome of each.
import { pathToFileURL } from "node:url";
import { freePort } from "../support/mongod.ts";
import { installedShell, type Run, runShell, type Settings, startServer, type Verdict } from "./harness.ts";

/** In `args`, "URI" stands for a fresh database on a running server, and SPARE_PORT for a closed port. */
export interface Command extends Run {
  label: string;
  args?: string[];
  /** In the place of `args`: a bash script, in which $SH is the shell and $URI the fresh database. */
  bash?: string;
  /** All of stdout, less its last line break. */
  stdout?: string | RegExp;
  /** All of stdout, parsed as JSON. */
  json?: unknown;
  stderr?: RegExp;
  /** 0 unless given. */
  exit?: number;
}

/** What a group's file exports. */
interface Group {
  default: Command[];
  replicaSet?: boolean;
  /** Whether it must run against the installed command rather than `deno run`. */
  installed?: boolean;
}

function isJson(text: string, value: unknown): boolean {
  try {
    return JSON.stringify(JSON.parse(text)) === JSON.stringify(value);
  } catch {
    return false;
  }
}

async function checkCommand(command: Command, uri: string, { shell, seconds }: Settings): Promise<Verdict> {
  const { label, args = [], bash, stdout, json, stderr, exit = 0 } = command;
  const words = bash === undefined
    ? [...shell, ...args.map((arg) => arg === "URI" ? uri : arg.replace("SPARE_PORT", `${freePort()}`))]
    : ["bash", "-o", "pipefail", "-c", bash];
  const env = { ...command.env, ...bash && { SH: shell.join(" "), URI: uri } };
  const got = await runShell(words, { ...command, env }, seconds);
  const text = got.stdout.replace(/\n$/, "");
  const holds = got.exit === exit &&
    (stdout === undefined || (typeof stdout === "string" ? text === stdout : stdout.test(text))) &&
    (json === undefined || isJson(text, json)) &&
    (stderr === undefined || stderr.test(got.stderr));
  if (holds) return { label };
  return { label, failure: `expected: ${Deno.inspect({ stdout, json, stderr, exit })}\ngot: ${Deno.inspect(got)}\n` };
}

export async function checkCommands(path: string, settings: Settings): Promise<Verdict[]> {
  const { default: commands, replicaSet, installed }: Group = await import(pathToFileURL(path).href);
  const needsServer = commands.some(({ args, bash }) => args?.includes("URI") || bash?.includes("$URI"));
  await using server = needsServer ? await startServer({ replicaSet }) : null;
  await using installation = installed && settings.isFromSources ? await installedShell() : null;
  const shell = installation?.shell ?? settings.shell;
  const verdicts: Verdict[] = [];
  for (const [index, command] of commands.entries()) {
    verdicts.push(await checkCommand(command, server?.uri(`case${index}`) ?? "", { ...settings, shell }));
  }
  return verdicts;
}
