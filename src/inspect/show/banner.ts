// The view of `show startupWarnings`, and of the other notices of a server.
import { paint } from "../../base/style.ts";
import type { PrintStyle } from "../format.ts";
import { visibleLines, visibleText } from "../visible-text.ts";

export interface Banner {
  header?: string;
  content: string;
}

export function draw(notice: Banner | null, style: PrintStyle): string {
  if (notice === null) return "";
  const header = notice.header === undefined ? [] : [paint(["bold", "yellow"], visibleText(notice.header), style)];
  const lines = [...header, ...visibleLines(notice.content).split("\n")].map((line) => `   ${line}`);
  return ["------", ...lines, "------\n"].join("\n");
}
