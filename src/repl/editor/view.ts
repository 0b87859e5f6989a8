// What an input looks like while it is edited.
import { type Cell, cellsOf, coloredLines, type Picture, widthOf } from "../terminal/cells.ts";
import { HAS_COLORS, paint, type Style } from "../terminal/terminal.ts";
import { highlight, type Span } from "./highlight.ts";

export interface View {
  prompt: string;
  text: string;
  cursor: number;
  /** Shown in grey after the text. */
  suggestion?: string;
  /** Lines under the input. */
  below?: Cell[][];
}

/** Further lines start under the first, unless the prompt is so long that this would waste the row. */
const WIDEST_MARGIN = 28;

const openingCodes = new Map<Style | undefined, string>([[undefined, ""]]);

export function styled(style: Style | undefined, text: string): Cell[] {
  if (!openingCodes.has(style)) openingCodes.set(style, paint(style!, "|").split("|")[0]);
  return cellsOf(text, openingCodes.get(style));
}

/**
 * Lines that are further than `reach` from the cursor cannot be in view, and are left empty. That border moves in steps
 * of `reach`, since the view may jump a little when it does.
 */
export function pictureOf({ prompt, text, cursor, suggestion = "", below = [] }: View, reach = Infinity): Picture {
  const lines = coloredLines(prompt);
  const cursorBlock = Math.floor((lines.length + text.slice(0, cursor).split("\n").length - 1) / reach);
  const isNear = (): boolean => Math.abs(Math.floor(lines.length / reach) - cursorBlock) <= 1;
  const promptWidth = widthOf(lines.at(-1)!);
  const margin = styled("gray", "| ".padStart(promptWidth > WIDEST_MARGIN ? 0 : promptWidth));
  const spans: Span[] = HAS_COLORS ? highlight(text) : [{ text }];
  const add = (text: string, style: Style | undefined): void => {
    for (const [index, piece] of text.split("\n").entries()) {
      if (index > 0) lines.push([]);
      if (!isNear()) continue;
      const line = lines.at(-1)!;
      if (index > 0) line.push(...margin);
      for (const cell of styled(style, piece)) line.push(cell);
    }
  };
  let place: Picture["cursor"] | undefined;
  let offset = 0;
  for (const span of [...spans, { text: "" }]) {
    const split = place === undefined && cursor <= offset + span.text.length ? cursor - offset : undefined;
    add(span.text.slice(0, split), span.style);
    offset += span.text.length;
    if (split === undefined) continue;
    place = { line: lines.length - 1, cell: lines.at(-1)!.length };
    add(span.text.slice(split), span.style);
  }
  add(suggestion, "gray");
  return { lines: [...lines, ...below], cursor: place! };
}
