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

export function styled(style: Style | undefined, text: string): Cell[] {
  return cellsOf(text, style === undefined ? "" : paint(style, "|").split("|")[0]);
}

export function pictureOf({ prompt, text, cursor, suggestion = "", below = [] }: View): Picture {
  const lines = coloredLines(prompt);
  const promptWidth = widthOf(lines.at(-1)!);
  const margin = styled("gray", "| ".padStart(promptWidth > WIDEST_MARGIN ? 0 : promptWidth));
  const spans: Span[] = HAS_COLORS ? highlight(text) : [{ text }];
  const add = (text: string, style: Style | undefined): void => {
    for (const [index, piece] of text.split("\n").entries()) {
      if (index > 0) lines.push([...margin]);
      const line = lines.at(-1)!;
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
