// `deno task bench`: prints the tables of docs/reference/performance.md.
import { cpus, loadavg } from "node:os";
import { parseArgs } from "node:util";
import { checkGrowth, FLAT_WORKLOADS } from "./growth.ts";
import { openLab } from "./lab.ts";
import { compareSpeed } from "./speed.ts";
import { WORKLOADS } from "./workloads.ts";
import { compareWriteErrors } from "./write-errors.ts";

const USAGE = `Usage: deno task bench [--memory | --growth | --errors] [--runs N] [NAME...]

Compares dmsh with mongosh, if that is on the PATH, and with bare Deno.
  --memory  compares dmsh's peak memory at two sizes instead
  --growth  compares dmsh's time at two sizes instead
  --errors  compares dmsh's peak memory with and without write errors instead
  --runs N  runs each N times: by default 5, or 1 with one of those three

Names: ${WORKLOADS.map(({ name }) => name).join(" ")}
With --memory: ${FLAT_WORKLOADS.map(({ name }) => name).join(" ")}`;

function refuse(problem: string): never {
  console.error(`${problem}\n\n${USAGE}`);
  Deno.exit(2);
}

function readArguments() {
  const flag = { type: "boolean" } as const;
  const options = { memory: flag, growth: flag, errors: flag, help: flag, runs: { type: "string" } } as const;
  try {
    return parseArgs({ args: Deno.args, options, allowPositionals: true });
  } catch (error) {
    refuse((error as Error).message);
  }
}

const { values: { memory, growth, errors, help, runs: runsText }, positionals: names } = readArguments();
if (help) {
  console.log(USAGE);
  Deno.exit();
}
const modes = [memory, growth, errors].filter(Boolean).length;
if (modes > 1) refuse("Give only one of --memory, --growth and --errors");
const runs = Number(runsText ?? (modes > 0 ? 1 : 5));
if (!Number.isInteger(runs) || runs < 1) refuse(`--runs needs a whole number from 1, not "${runsText}"`);
const known = memory ? FLAT_WORKLOADS : WORKLOADS;
const unknown = names.find((given) => !known.some(({ name }) => name === given));
if (unknown !== undefined) refuse(`There is no workload "${unknown}"`);
const chosen = known.filter(({ name }) => names.length === 0 || names.includes(name));

const [load] = loadavg();
await using lab = await openLab();
console.log(
  `Deno ${Deno.version.deno}, mongod ${lab.serverVersion}, ${cpus().length} cores of ${cpus()[0].model}; ` +
    `load ${load.toFixed(1)} at the start; ${runs === 1 ? "one run" : `medians of ${runs} runs`}.`,
);
if (errors) await compareWriteErrors(lab, runs);
else if (memory || growth) await checkGrowth(lab, chosen, runs, memory ? "memory" : "time");
else await compareSpeed(lab, chosen, runs);
