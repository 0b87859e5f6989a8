// The text that is being edited, and the cursor in it.
import { graphemes } from "../terminal/cells.ts";

/** The most UTF-16 code units that a grapheme has, in practice. */
const GRAPHEME_REACH = 32;
const WORD_CHARACTER = /[\p{L}\p{N}\p{M}\p{Cs}_$]/u;

interface State {
  text: string;
  cursor: number;
}

export class EditBuffer implements State {
  text = "";
  cursor = 0;
  /** What was last cut. It outlives the input. */
  static #killed = "";
  readonly #past: State[] = [];

  get before(): string {
    return this.text.slice(0, this.cursor);
  }

  get isAtEnd(): boolean {
    return this.cursor === this.text.length;
  }

  get lineStart(): number {
    return this.#startOfLine(this.cursor);
  }

  get lineEnd(): number {
    return this.#endOfLine(this.cursor);
  }

  /** The offset of the character before the cursor. */
  get left(): number {
    return this.cursor - (graphemes(this.before.slice(-GRAPHEME_REACH)).at(-1)?.length ?? 0);
  }

  get right(): number {
    return this.cursor + (graphemes(this.text.slice(this.cursor, this.cursor + GRAPHEME_REACH))[0]?.length ?? 0);
  }

  wordLeft(part: RegExp = WORD_CHARACTER): number {
    let at = this.cursor;
    while (at > 0 && !part.test(this.text[at - 1])) at--;
    while (at > 0 && part.test(this.text[at - 1])) at--;
    return at;
  }

  wordRight(text: string = this.text): number {
    let at = this.cursor;
    while (at < text.length && !WORD_CHARACTER.test(text[at])) at++;
    while (at < text.length && WORD_CHARACTER.test(text[at])) at++;
    return at;
  }

  /** Moves to the line above or below, and gives whether there is one. */
  moveLine(step: -1 | 1): boolean {
    if (step < 0 ? this.lineStart === 0 : this.lineEnd === this.text.length) return false;
    const column = graphemes(this.text.slice(this.lineStart, this.cursor)).length;
    const start = step < 0 ? this.#startOfLine(this.lineStart - 1) : this.lineEnd + 1;
    this.cursor = start + graphemes(this.text.slice(start, this.#endOfLine(start))).slice(0, column).join("").length;
    return true;
  }

  set(text: string, cursor: number = text.length): void {
    this.text = text;
    this.cursor = cursor;
  }

  /** Puts `text` in the place of what lies between the cursor and `offset`. */
  replace(offset: number, text: string): void {
    const [start, end] = [Math.min(offset, this.cursor), Math.max(offset, this.cursor)];
    this.set(this.text.slice(0, start) + text + this.text.slice(end), start + text.length);
  }

  insert(text: string): void {
    this.replace(this.cursor, text);
  }

  /** Cuts from the cursor to `offset`. Cuts in a row are yanked back as one. */
  kill(offset: number, followsKill: boolean): void {
    if (offset === this.cursor) return;
    const earlier = followsKill ? EditBuffer.#killed : "";
    EditBuffer.#killed = offset < this.cursor
      ? this.text.slice(offset, this.cursor) + earlier
      : earlier + this.text.slice(this.cursor, offset);
    this.replace(offset, "");
  }

  yank(): void {
    this.insert(EditBuffer.#killed);
  }

  /** Swaps the characters around the cursor, or the last two at the end of a line. */
  transpose(): void {
    if (this.cursor === this.lineEnd && this.cursor > this.lineStart) this.cursor = this.left;
    if (this.cursor === this.lineStart) return;
    const [left, middle, right] = [this.left, this.cursor, this.right];
    this.cursor = right;
    this.replace(left, this.text.slice(middle, right) + this.text.slice(left, middle));
  }

  /** Marks a state that `undo` goes back to. */
  checkpoint(): void {
    if (this.#past.at(-1)?.text !== this.text) this.#past.push({ text: this.text, cursor: this.cursor });
  }

  undo(): void {
    let state = this.#past.pop();
    if (state?.text === this.text) state = this.#past.pop();
    if (state !== undefined) this.set(state.text, state.cursor);
  }

  #startOfLine(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf("\n", offset - 1) + 1;
  }

  #endOfLine(offset: number): number {
    const end = this.text.indexOf("\n", offset);
    return end < 0 ? this.text.length : end;
  }
}
