// A user at the prompt, who waits for it before typing.
import { startTerminal } from "../support/terminal.ts";
import { waitFor } from "../support/wait.ts";

export async function startSession(args: string[], options = {}) {
  const terminal = await startTerminal(args, { columns: 80, rows: 24, ...options });
  // The editor asks for marked pastes each time it starts to read.
  const reads = () => terminal.raw().split("\x1b[?2004h").length;
  const cursorRow = () => terminal.screen().split("\n")[terminal.cursor().row] ?? "";
  const until = (what: string, probe) => waitFor(() => `${what}. The screen:\n${terminal.screen()}`, probe);

  /** Does something that ends an input, and waits for the next prompt. */
  async function untilPrompt(action) {
    const before = reads();
    await action();
    await until("the next prompt", () => {
      return reads() > before && terminal.emulator.modes.bracketedPasteMode && cursorRow() !== "";
    });
  }

  const session = Object.assign(Object.create(terminal), {
    until,
    untilPrompt,
    cursorRow,
    /** Waits until the screen holds just these rows. */
    showsOnly: (...rows: string[]) => until(rows.join("\n"), () => terminal.screen() === rows.join("\n")),
    /** Drops the input, and clears the screen. */
    async reset() {
      await untilPrompt(() => terminal.press("ctrl-c"));
      await terminal.press("ctrl-l");
      await until("an empty screen", () => terminal.cursor().row === 0 && terminal.screen().endsWith(">"));
    },
    /** Runs a line, and gives the rows between it and the next prompt. */
    async run(line: string) {
      const start = terminal.scrollback().split("\n").length;
      await untilPrompt(() => terminal.paste(line).then(() => terminal.press("enter")));
      const rows = terminal.scrollback().split("\n");
      const typedRows = Math.floor((rows[start - 1].indexOf(line.slice(0, 20)) + line.length) / terminal.emulator.cols);
      // On a loaded machine, any input may be slow enough to have its time told.
      return rows.slice(start + typedRows, -1).join("\n").replace(/(?:^|\n)Took \d+\.\d s$/, "");
    },
    /** The palette number of the first cell of a text on the screen, or -1 for the default colour. */
    colorOf(text: string) {
      const rows = terminal.screen().split("\n");
      const row = rows.findLastIndex((each) => each.includes(text));
      const buffer = terminal.emulator.buffer.active;
      return buffer.getLine(buffer.baseY + row).getCell(rows[row].indexOf(text)).getFgColor();
    },
  });
  await until("the first prompt", () => reads() > 1 && cursorRow() !== "");
  return session;
}

export const COLORS = { none: -1, red: 1, green: 2, yellow: 3, magenta: 5, cyan: 6, gray: 8 };
