// The view of `show collections`.
import { paint } from "../../base/style.ts";
import type { PrintStyle } from "../format.ts";
import { visibleText } from "../visible-text.ts";

export interface ListedCollection {
  name: string;
  /** Such as `[view]`, or empty. */
  badge: string;
}

/** The server's own collections come last, and faint. */
export function draw(list: ListedCollection[], style: PrintStyle): string {
  const rows = list.map(({ name, badge }) => ({
    name: visibleText(name),
    badge,
    isOwn: /^(system|enxcol_)\./.test(name),
  }));
  const width = rows.reduce((widest, { name }) => Math.max(widest, name.length), 0) + 2;
  return rows.sort((one, other) => Number(one.isOwn) - Number(other.isOwn)).map(({ name, badge, isOwn }) => {
    const label = paint(isOwn ? "gray" : "bold", name, style);
    return badge ? label + " ".repeat(width - name.length) + badge : label;
  }).join("\n");
}
