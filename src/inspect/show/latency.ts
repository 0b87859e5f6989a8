// The view of `show latency`, and its data, which users get as it is with --json.
import { counted, grouped } from "../../base/counts.ts";
import { bar, duration, line, percent, type ScreenStyle, wrapped } from "./layout.ts";

export interface LatencyHistogram {
  kind: string;
  operations: number;
  totalMicros: number;
  /** Those that are not empty, in rising order. Each holds `fromMicros`, but not `toMicros`. */
  buckets: { fromMicros: number; toMicros: number; count: number }[];
}

export interface LatencySummary {
  namespace: string;
  histograms: LatencyHistogram[];
}

const PERCENTILES = [50, 95, 99];
const WIDEST_BAR = 60;

/** The bucket that holds the operation of that rank. No more than that can be known of its time. */
function bucketAt(percentile: number, { buckets }: LatencyHistogram): LatencyHistogram["buckets"][number] {
  let left = Math.ceil(buckets.reduce((sum, { count }) => sum + count, 0) * percentile / 100);
  return buckets.find(({ count }) => (left -= count) <= 0)!;
}

function chart(histogram: LatencyHistogram, style: ScreenStyle): string[] {
  const { kind, operations, totalMicros, buckets } = histogram;
  const title = line([["bold", kind], ` (${counted(operations, "operation")})`], style);
  if (buckets.length === 0) return [title];
  const marks = PERCENTILES.map((percentile) => ({ name: `p${percentile}`, bucket: bucketAt(percentile, histogram) }));
  const figures = marks.map(({ name, bucket }) => `${name} < ${duration(bucket.toMicros)}`);
  const tallest = Math.max(...buckets.map(({ count }) => count));
  const labels = buckets.map(({ fromMicros, toMicros, count }) =>
    `  ${duration(fromMicros).padStart(7)} – ${duration(toMicros).padStart(7)}  ` +
    `${grouped(count).padStart(grouped(tallest).length)} ${percent(count / operations).padStart(4)}  `
  );
  const room = style.columns - Math.max(...labels.map(({ length }) => length)) - " p50 p95 p99".length;
  const width = Math.max(Math.min(room, WIDEST_BAR), 1);
  return [
    title,
    line([`  mean ${duration(totalMicros / operations)}, ${figures.join(", ")}`], style),
    ...buckets.map((bucket, at) => {
      const names = marks.filter((mark) => mark.bucket === bucket).map(({ name }) => ` ${name}`).join("");
      return line([labels[at], ["green", bar(bucket.count / tallest, width)], ["gray", names]], style);
    }),
  ];
}

export function draw({ namespace, histograms }: LatencySummary, style: ScreenStyle): string {
  const title = line(["Latency of ", ["bold", namespace], ["gray", " (since the server started)"]], style);
  const charts = histograms.filter(({ operations }) => operations > 0).map((each) => chart(each, style));
  const idle = histograms.filter(({ operations }) => operations === 0).map(({ kind }) => kind);
  if (idle.length > 0) charts.push(wrapped(`No ${idle.join(", no ")}.`, "gray", style));
  return [title, ...charts.map((lines) => lines.join("\n"))].join("\n\n");
}
