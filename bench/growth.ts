// dmsh against itself, at ten times the size: time must grow in line, and memory not at all.
import { amount, median, printHeader, printRow, times, verdict } from "./figures.ts";
import type { Lab } from "./lab.ts";
import type { Workload } from "./workloads.ts";

/** Ten, with room for a sort's logarithm, a larger heap and noise. Quadratic growth would be a hundred. */
const MOST_TIME_GROWTH = 15;
const MOST_MEMORY_GROWTH = 1.2;

interface FlatWorkload extends Workload {
  bytesPerSecond?: number;
}

function flat(name: string, title: string, work: string, rest: Partial<FlatWorkload> = {}): FlatWorkload {
  const code = (size: number) => ({ work: work.replace("SIZE", `${size}`) });
  return { name, title, code, timed: "process", targets: { time: 1 }, size: 200_000, readsOrders: true, ...rest };
}

const PRINT_ALL = "orders.find().forEach(printjson);";

export const FLAT_WORKLOADS: readonly FlatWorkload[] = [
  flat("forEach", "Walked by `forEach`", "let sum = 0; orders.find().forEach((o) => { sum += o.total; });"),
  flat("hasNext", "Walked by `hasNext` and `next`", "const c = orders.find(); while (c.hasNext()) c.next();"),
  flat("printjson", "Printed by `printjson`", PRINT_ALL),
  flat("slowPipe", "The same into a pipe read at 20 MB/s", PRINT_ALL, { bytesPerSecond: 20e6 }),
  flat("jsonl", "Printed by `--format jsonl`", "db.orders.find()", { evalFlags: ["--format", "jsonl"] }),
  flat("cursors", "`find()` cursors never read", "for (let i = 0; i < SIZE; i++) orders.find({ number: i });", {
    size: 500_000,
    readsOrders: false,
  }),
];

export async function checkGrowth(
  lab: Lab,
  workloads: FlatWorkload[],
  runs: number,
  measure: "time" | "memory",
): Promise<void> {
  const [most, unit] = measure === "time" ? [MOST_TIME_GROWTH, "ms"] as const : [MOST_MEMORY_GROWTH, "MB"] as const;
  printHeader("Workload", "Size", measure === "time" ? "Time" : "Peak memory", "At 10×", "Growth", "At most", "Met");
  for (const workload of workloads) {
    const { size, bytesPerSecond } = workload;
    if (size === undefined) continue;
    await lab.run("dmsh", workload, { size: 10 });
    const small: number[] = [];
    const large: number[] = [];
    for (let round = 0; round < runs; round++) {
      small.push((await lab.run("dmsh", workload, { size, bytesPerSecond }))[measure]);
      large.push((await lab.run("dmsh", workload, { size: 10 * size, bytesPerSecond }))[measure]);
    }
    const growth = median(large) / median(small);
    const figures = [amount(median(small), unit), amount(median(large), unit), times(growth)];
    printRow(workload.title, size.toLocaleString("en"), ...figures, `${most}×`, verdict(growth, growth <= most));
  }
}
