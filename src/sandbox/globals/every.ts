// every(seconds, fn). It sets no mode of the terminal, so there is nothing to restore, however it ends.
import stringWidth from "string-width";
import { MongoshInvalidInputError, UNCATCHABLE } from "../../base/errors.ts";
import { paint } from "../../base/style.ts";
import { screenSize } from "../../inspect/command-results.ts";
import { startOf } from "../../inspect/show/layout.ts";
import { visibleText } from "../../inspect/visible-text.ts";
import { type AnyFunction, type Caller, isPromise, type ShellTask } from "../calls/caller.ts";
import { currentFormat, writeResult } from "../output/formats.ts";
import { present } from "../output/present.ts";
import { markRedrawable } from "../output/screen.ts";
import { divertOutput, printStyle, write } from "../output/write.ts";
import { sleep } from "../platform/timers.ts";
import { sandbox } from "../state.ts";

// deno-lint-ignore no-control-regex
const COLOR_CODE = /(\x1b\[[\d;]*m)/;
const TAB_WIDTH = 8;

/** Cuts a line to the screen. It keeps its colours, and any other code is spelled out. */
function clipped(line: string, columns: number): string {
  let used = 0;
  return line.split(COLOR_CODE).map((piece, at) => {
    if (at % 2 === 1) return piece;
    return piece.split("\t").map((part, index) => {
      const text = " ".repeat(index > 0 ? TAB_WIDTH - used % TAB_WIDTH : 0) + visibleText(part);
      const shown = startOf(text, columns - used);
      used = shown === text ? used + stringWidth(text) : columns;
      return shown;
    }).join("");
  }).join("");
}

/** The lines on the screen, which the next ones replace. The cursor rests below them. */
class LiveView {
  #widths: number[] = [];

  /** A screen that has become narrower has wrapped them. */
  #eraser(columns: number): string {
    const rows = this.#widths.reduce((sum, width) => sum + Math.max(Math.ceil(width / columns), 1), 0);
    return rows > 0 ? `\r\x1b[${rows}A\x1b[J` : "";
  }

  draw(title: string, text: string, { columns, rows }: { columns: number; rows: number }): void {
    const style = printStyle();
    const all = [paint("gray", title, style), "", ...text.replace(/\r?\n$/, "").split(/\r?\n/)];
    // What scrolls off the top cannot be drawn over.
    const kept = Math.max(rows - 2, 1);
    const lines = all.length < rows
      ? all
      : [...all.slice(0, kept), paint("gray", `… ${all.length - kept} more lines`, style)];
    const shown = lines.map((line) => clipped(line, columns));
    const reset = shown.some((line) => COLOR_CODE.test(line)) ? "\x1b[0m" : "";
    write("stdout", `${this.#eraser(columns)}${shown.join("\n")}${reset}\n`);
    markRedrawable();
    this.#widths = shown.map((line) => stringWidth(line));
  }
}

/** Writes what `read` gives, as the prompt would. */
function* round(caller: Caller, read: AnyFunction): ShellTask<void> {
  const given = caller.invoke(read, []);
  const value = isPromise(given) ? yield given : given;
  const format = currentFormat();
  if (value === undefined) return;
  if (format !== undefined) return yield* writeResult(caller, value, format);
  const text = typeof value === "string" ? value.replace(/[^\n\t]+/g, visibleText) : yield* present(caller, value);
  write("stdout", text.endsWith("\n") ? text : `${text}\n`);
}

export function* every(caller: Caller, seconds: unknown, read: unknown): ShellTask<never> {
  if (typeof seconds !== "number" || !(seconds > 0 && seconds < Infinity) || typeof read !== "function") {
    throw new MongoshInvalidInputError(
      "every() takes a number of seconds above 0 and a function, as in: every(2, () => db.orders.countDocuments())",
    );
  }
  const view = sandbox.options.canRedraw && screenSize() ? new LiveView() : undefined;
  for (let isFirst = true;; isFirst = false) {
    const due = performance.now() + seconds * 1000;
    let text = "";
    const undivert = view && divertOutput((piece) => text += piece);
    try {
      yield* round(caller, read as AnyFunction);
    } catch (error) {
      // A function that has worked once is tried again: its server may be restarting.
      if (isFirst || !(error instanceof Error) || Reflect.get(error, UNCATCHABLE)) throw error;
      write("stderr", `${visibleText(`${error.name}: ${error.message}`)}\n`);
    } finally {
      undivert?.();
    }
    const title = `Every ${seconds} s, at ${new Date().toTimeString().slice(0, 8)}. Ctrl+C stops it.`;
    view?.draw(title, text || "The function returned nothing, and printed nothing.", screenSize()!);
    yield sleep(caller, Math.max(due - performance.now(), 0));
  }
}
