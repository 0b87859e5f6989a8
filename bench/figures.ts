// Numbers and rows for the Markdown tables.

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[sorted.length - 1 >> 1]) / 2;
}

export function amount(value: number, unit: "ms" | "MB"): string {
  return Number.isNaN(value) ? "–" : `${Math.round(value).toLocaleString("en")} ${unit}`;
}

export function times(ratio: number): string {
  return Number.isNaN(ratio) ? "–" : `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;
}

/** The median of some ratios, then the lowest and the highest. */
export function spread(ratios: number[]): string {
  const middle = median(ratios);
  if (Number.isNaN(middle) || ratios.length === 1) return times(middle);
  return `${times(middle)} (${times(Math.min(...ratios)).slice(0, -1)}–${times(Math.max(...ratios)).slice(0, -1)})`;
}

/** Says whether a figure reaches its target, if it could be measured. */
export function verdict(figure: number, isMet: boolean): string {
  return Number.isNaN(figure) ? "–" : isMet ? "yes" : "**no**";
}

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(...titles: string[]): void {
  console.log();
  printRow(...titles);
  printRow(...titles.map(() => "---"));
}
