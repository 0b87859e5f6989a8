// dmsh against mongosh and against the limit.
import { amount, median, printHeader, printRow, spread, verdict } from "./figures.ts";
import type { Lab, Runner, Sample } from "./lab.ts";
import type { Targets, Workload } from "./workloads.ts";

type Samples = Record<Runner, Sample[]>;

/** The runners take turns, and each round starts with another, so that a busy moment falls on all of them. */
async function sample(lab: Lab, workload: Workload, runs: number): Promise<Samples> {
  const samples: Samples = { dmsh: [], mongosh: [], bare: [] };
  const { runners } = lab;
  for (let round = 0; round < runs; round++) {
    for (let turn = 0; turn < runners.length; turn++) {
      const runner = runners[(round + turn) % runners.length];
      samples[runner].push(await lab.run(runner, workload));
    }
  }
  for (const runner of runners) {
    if (samples[runner].some(({ answer }) => answer !== samples.dmsh[0].answer)) {
      throw new Error(`In "${workload.name}", the output of ${runner} differs from that of dmsh's first run`);
    }
  }
  return samples;
}

function printMeasure(workload: Workload, samples: Samples, measure: keyof Targets): void {
  const target = workload.targets[measure]!;
  const figure = (runner: Runner): string =>
    amount(median(samples[runner].map((each) => each[measure])), measure === "memory" ? "MB" : "ms");
  const gains = samples.mongosh.map((each, round) => each[measure] / samples.dmsh[round][measure]);
  const costs = samples.bare.map((each, round) => samples.dmsh[round][measure] / each[measure]);
  printRow(
    measure === "time" ? workload.title : "",
    { time: workload.timed, cpu: "CPU", memory: "memory" }[measure],
    figure("dmsh"),
    figure("mongosh"),
    figure("bare"),
    spread(costs),
    spread(gains),
    `${target}×`,
    verdict(median(gains), median(gains) >= target),
  );
}

export async function compareSpeed(lab: Lab, workloads: Workload[], runs: number): Promise<void> {
  printHeader("Workload", "Measure", "dmsh", "mongosh", "Limit", "dmsh ÷ limit", "mongosh ÷ dmsh", "Target", "Met");
  for (const workload of workloads) {
    // A small run first fills each program's caches of compiled code.
    for (const runner of lab.runners) await lab.run(runner, workload, { size: 10 });
    const samples = await sample(lab, workload, runs);
    for (const measure of Object.keys(workload.targets)) printMeasure(workload, samples, measure as keyof Targets);
  }
}
