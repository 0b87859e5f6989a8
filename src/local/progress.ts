import process from "node:process";
import { writeAll } from "../base/streams.ts";

const REDRAW_MS = 100;
const WIDTH = 24;

function describe(done: number, total: number): string {
  const megabytes = (bytes: number) => (bytes / 1e6).toFixed(1);
  if (!(total > 0)) return `${megabytes(done)} MB`;
  const share = Math.min(done / total, 1);
  const bar = "#".repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, "-");
  return `[${bar}] ${`${Math.floor(share * 100)}`.padStart(3)}% of ${megabytes(total)} MB`;
}

/** A progress bar on stderr, if that is a terminal. `total` is 0 when unknown. Disposal wipes the bar. */
export function startProgress(total: number): { advance(bytes: number): void } & Disposable {
  const isShown = Deno.stderr.isTerminal() && process.env.TERM !== "dumb";
  const draw = (text: string) => isShown && writeAll("stderr", `\r${text}\x1b[K`);
  let done = 0;
  let drawnAt = -Infinity;
  return {
    advance(bytes) {
      done += bytes;
      if (done !== total && performance.now() - drawnAt < REDRAW_MS) return;
      drawnAt = performance.now();
      draw(describe(done, total));
    },
    [Symbol.dispose]: () => void draw(""),
  };
}
