// The view of `show dbs`.
import { paint } from "../../base/style.ts";
import type { PrintStyle } from "../format.ts";
import { visibleText } from "../visible-text.ts";

export interface DatabaseSize {
  name: string;
  sizeOnDisk?: number;
}

const UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];

function widest(texts: string[]): number {
  return texts.reduce((width, text) => Math.max(width, text.length), 0);
}

function byteSize(bytes: number): string {
  if (!(bytes > 0)) return "0 B";
  const power = Math.max(0, UNITS.findLastIndex((_, index) => bytes >= 1024 ** index));
  return `${(bytes / 1024 ** power).toFixed(2)} ${UNITS[power]}`;
}

export function draw(list: DatabaseSize[], style: PrintStyle): string {
  const names = list.map(({ name }) => visibleText(name));
  const sizes = list.map(({ sizeOnDisk }) => byteSize(Number(sizeOnDisk)));
  const width = widest(names) + 2 + widest(sizes);
  return names.map((name, row) => paint("bold", name, style) + sizes[row].padStart(width - name.length)).join("\n");
}
