// Reads one input at a terminal that can be drawn on.
import { CAN_SUSPEND, keyboard } from "../terminal/keyboard.ts";
import { isEnter, type Key } from "../terminal/keys.ts";
import { Painter } from "../terminal/painter.ts";
import { type Overlay, screen } from "../terminal/screen.ts";
import { onResize, terminalSize, write } from "../terminal/terminal.ts";
import { Editing, type Ending, type ReadOptions } from "./editing.ts";
import { HeldTab } from "./held-tab.ts";
import { pictureOf } from "./view.ts";

export interface Entered {
  text: string;
  ending: Ending;
}

/** A window that is being dragged changes its size many times in a row. */
const RESIZE_REST_MS = 40;

class LineEditor implements Overlay {
  readonly ended = Promise.withResolvers<Ending>();
  readonly #editing: Editing;
  readonly #painter = new Painter();
  readonly #options: ReadOptions;
  readonly #tab = new HeldTab();
  #hasEnded = false;
  #recallsDrawn = 0;
  #columns = terminalSize().columns;
  #resizing: ReturnType<typeof setTimeout> | undefined;

  constructor(options: ReadOptions) {
    this.#editing = new Editing(options);
    this.#options = options;
  }

  draw(): void {
    // The picture on the screen is still that of the old width.
    if (this.#resizing !== undefined) return;
    const { view, recalls } = this.#editing;
    // A recalled entry is written whole, for a screen reader or a program, and not just where it differs from the last.
    if (recalls !== this.#recallsDrawn) this.#painter.draw(pictureOf({ prompt: view.prompt, text: "", cursor: 0 }));
    this.#recallsDrawn = recalls;
    this.#painter.draw(pictureOf(view, terminalSize().rows));
  }

  erase(): void {
    this.#eraseIfResized();
    this.#painter.erase();
  }

  readonly onKeys = (): void => {
    this.#tab.release();
    while (!this.#hasEnded && keyboard.waiting.length > 0) {
      const key = keyboard.waiting.shift()!;
      if (key.name === "ctrl-l") this.#clearScreen();
      else if (key.name === "ctrl-z") this.#suspend();
      else if (key.name === "tab" && keyboard.waiting.every((next) => next.name === "tab" || isEnter(next))) {
        this.#holdTab(key);
        if (keyboard.waiting.length > 0) return;
      } else this.#end(this.#editing.press(key, keyboard.waiting));
    }
    this.#refresh();
  };

  readonly onResize = (): void => {
    clearTimeout(this.#resizing);
    const resizing = this.#resizing = setTimeout(async () => {
      const column = this.#hasEnded ? undefined : await keyboard.cursorColumn();
      if (this.#resizing !== resizing || this.#hasEnded) return;
      this.#resizing = undefined;
      this.#eraseIfResized(column);
      screen.show(this);
    }, RESIZE_REST_MS);
  };

  /** Leaves the input on the screen, without suggestion or menu, and gives its text. */
  finish(mark = ""): string {
    const { text } = this.#editing.buffer;
    const shown = text.trimEnd();
    this.#eraseIfResized();
    this.#painter.finish(pictureOf({ prompt: this.#options.prompt, text: shown, cursor: 0, suggestion: mark }));
    return text;
  }

  #eraseIfResized(cursorColumn?: number): void {
    const { columns } = terminalSize();
    if (columns !== this.#columns) this.#painter.eraseResized(cursorColumn);
    this.#columns = columns;
  }

  #refresh(): void {
    if (!this.#hasEnded) screen.show(this);
  }

  #end(ending: Ending | undefined): void {
    if (ending === undefined) return;
    this.#hasEnded = true;
    this.ended.resolve(ending);
  }

  /** An Enter or a Tab that came in one piece with this Tab takes its turn after it. */
  #holdTab(key: Key): void {
    const isFollowed = keyboard.waiting.length > 0;
    this.#tab.hold(() => this.#options.completer.complete(this.#editing.buffer.before), isFollowed, () => {
      this.#editing.press(key, []);
      if (isFollowed) queueMicrotask(this.onKeys);
      else this.#refresh();
    });
  }

  #clearScreen(): void {
    write("\x1b[H\x1b[2J");
    this.#painter.forget();
  }

  #suspend(): void {
    if (!CAN_SUSPEND) return;
    this.finish();
    keyboard.suspend();
  }
}

export async function editLine(options: ReadOptions): Promise<Entered> {
  const editor = new LineEditor(options);
  using _keys = keyboard.listen({ onKeys: editor.onKeys, wantsPastes: true });
  using _size = onResize(editor.onResize);
  screen.show(editor);
  const ending = await editor.ended.promise;
  screen.forget();
  const text = await screen.exclusively(() => Promise.resolve(editor.finish(ending === "cancel" ? "^C" : "")));
  return { text, ending };
}
