import type { Mappings } from "./positions.ts";

export interface Range {
  start: number;
  end: number;
}

/** Marks, in inserted text, a call whose position in the output is wanted. One letter follows: see `listSites`. */
export const CALL_SITE = "\x04";

const enum Side {
  Closes,
  Opens,
  ClosesEmpty,
  Replaces,
}

interface Edit {
  at: number;
  side: Side;
  order: number;
  text: string;
  removed: number;
}

interface ApplyOptions {
  /** Brackets each change with comments that hold what it replaced, so that the runtime can undo it in `toString()`. */
  reversible: boolean;
  /** Text to go around the whole. */
  opening?: string;
  closing?: string;
}

export interface Edited {
  text: string;
  mappings: Mappings;
  /** Offsets into `text`, in order. */
  sites: { offset: number; kind: string }[];
}

/**
 * Changes to the user's text, applied at once. Inserted text holds no line break, so lines survive.
 * Ranges must be recorded from the outside in.
 */
export class Edits {
  readonly #edits: Edit[] = [];

  constructor(readonly source: string) {}

  wrap(range: Range, before: string, after: string): void {
    const order = this.#edits.length;
    if (before) this.#edits.push({ at: range.start, side: Side.Opens, order, text: before, removed: 0 });
    const side = range.start === range.end ? Side.ClosesEmpty : Side.Closes;
    if (after) this.#edits.push({ at: range.end, side, order: -order, text: after, removed: 0 });
  }

  insert(at: number, text: string): void {
    this.wrap({ start: at, end: at }, text, "");
  }

  replace(range: Range, text: string): void {
    this.#edits.push({ at: range.start, side: Side.Replaces, order: 0, text, removed: range.end - range.start });
  }

  apply({ reversible, opening = "", closing = "" }: ApplyOptions): Edited {
    const edits = this.#edits.sort((a, b) => a.at - b.at || a.side - b.side || a.order - b.order);
    const pieces: string[] = [];
    const mappings: Mappings = [];
    const sites: Edited["sites"] = [];
    let read = 0;
    let written = 0;
    const write = (text: string): void => {
      pieces.push(text);
      written += text.length;
    };
    const writeOurs = (text: string): void => {
      const [first, ...rest] = reversible ? text.split(CALL_SITE) : [text];
      write(first);
      for (const part of rest) {
        sites.push({ offset: written, kind: part[0] });
        write(part.slice(1));
      }
    };
    write(opening);
    mappings.push(0, written, 0, 0);
    for (let index = 0; index < edits.length;) {
      const { at } = edits[index];
      write(this.source.slice(read, at));
      read = at;
      let text = "";
      for (; edits[index]?.at === at; index++) {
        text += edits[index].text;
        read += edits[index].removed;
      }
      const from = written;
      // The space keeps a division's slash from joining the comment's.
      writeOurs(reversible ? ` /*\x01*/${text}/*\x02${this.source.slice(at, read)}*/` : text);
      mappings.push(from, written, at, read);
    }
    write(this.source.slice(read));
    writeOurs(closing);
    return { text: pieces.join(""), mappings, sites };
  }
}

/** A literal with no line end or control character, so that it can be inserted. */
export function quote(value: unknown): string {
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`);
}

/** The line ends in a text, to keep when the rest of it is replaced. */
export function lineEndsOf(text: string): string {
  return text.match(/\r\n?|[\n\u2028\u2029]/g)?.map(() => "\n").join("") ?? "";
}
