import { withShellDates } from "./dates.ts";
import { NO_LIMITS } from "./hooks.ts";
import { inspectInterruptibly } from "./interrupt.ts";
import { type PlainOptions, PlainPrinter } from "./plain/printer.ts";

/** The user's settings for printing. */
export interface PrintStyle {
  depth: number;
  compact: number | boolean;
  colors: boolean;
}

function format(value: unknown, options: PlainOptions): string {
  if (typeof value === "string") return value;
  if (value === undefined) return "";
  return new PlainPrinter(options).print(value) ?? withShellDates(() => inspectInterruptibly(value, options));
}

/** The text of a result at the prompt, or of one argument of `print`. A string is bare, and undefined is nothing. */
export function formatValue(value: unknown, { depth, compact, colors }: PrintStyle): string {
  return format(value, {
    depth,
    compact,
    colors,
    breakLength: 80,
    maxArrayLength: 100,
    maxStringLength: 10_000,
    shellDates: true,
  });
}

/** The text of the last `--eval`'s value, which is for keeping: laid out as any result, with nothing left out. */
export function formatWhole(value: unknown, { compact, colors }: PrintStyle): string {
  return format(value, { ...NO_LIMITS, compact, colors, breakLength: 80, shellDates: true });
}

/** The text of one argument of `printjson`: one entry on each line, and nothing left out. */
export function formatExpanded(value: unknown, { colors }: PrintStyle): string {
  const { depth, maxArrayLength, maxStringLength } = NO_LIMITS;
  return format(value, {
    depth,
    compact: false,
    colors,
    breakLength: 80,
    maxArrayLength,
    maxStringLength,
    shellDates: true,
  });
}

/** The line that `console.log` prints. As in mongosh, it is that of `print`: `%s` and its kin are plain text. */
export function formatConsole(args: unknown[], style: PrintStyle): string {
  return args.map((value) => formatValue(value, style)).join(" ");
}
