// An unordered `insertMany` that is repeated, so that every write fails, against two that succeed.
import { amount, median, printHeader, printRow, times, verdict } from "./figures.ts";
import type { Lab } from "./lab.ts";
import type { Workload } from "./workloads.ts";

const MOST_MEMORY_FACTOR = 2;

const DOCUMENTS = [
  { title: "Small documents", characters: 20, sizes: [20_000, 80_000] },
  { title: "Documents of 200 kB", characters: 200_000, sizes: [500, 2000] },
];

function insertingTwice(characters: number, fails: boolean): Workload {
  const code = (size: number) => ({
    setUp: `written.drop();
      const text = () => Buffer.alloc(${characters}, "x").toString();
      const documents = Array.from({ length: ${size} }, (_, _id) => ({ _id, text: text() }));`,
    work: `written.insertMany(documents, { ordered: false });
      ${fails ? "" : "written.drop();"}
      let failed = 0;
      try { written.insertMany(documents, { ordered: false }); } catch (error) { failed = error.writeErrors.length; }
      assert.eq(failed, ${fails ? size : 0});`,
  });
  return { name: "writeErrors", title: "", timed: "work", targets: { time: 1 }, code };
}

export async function compareWriteErrors(lab: Lab, runs: number): Promise<void> {
  async function peakMemory(workload: Workload, size: number): Promise<number> {
    const peaks: number[] = [];
    for (let round = 0; round < runs; round++) peaks.push((await lab.run("dmsh", workload, { size })).memory);
    return median(peaks);
  }

  printHeader("Workload", "Size", "Without errors", "All failing", "Factor", "At most", "Met");
  for (const { title, characters, sizes } of DOCUMENTS) {
    for (const size of sizes) {
      const clean = await peakMemory(insertingTwice(characters, false), size);
      const failing = await peakMemory(insertingTwice(characters, true), size);
      const factor = failing / clean;
      const figures = [amount(clean, "MB"), amount(failing, "MB"), times(factor), `${MOST_MEMORY_FACTOR}×`];
      printRow(title, size.toLocaleString("en"), ...figures, verdict(factor, factor <= MOST_MEMORY_FACTOR));
    }
  }
}
