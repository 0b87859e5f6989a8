/** The method that `util.inspect` looks for. */
export const NODE_HOOK: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** The method that `Deno.inspect` looks for. On Deno, `util.inspect` prefers it too. */
export const DENO_HOOK: unique symbol = Symbol.for("Deno.customInspect");

/** The options that lift every limit of `util.inspect`. */
export const NO_LIMITS = { depth: Infinity, maxArrayLength: Infinity, maxStringLength: Infinity } as const;

/** Moves every line but the first to the right. */
export function indentLines(text: string, spaces: number): string {
  return spaces === 0 ? text : text.replaceAll("\n", "\n" + " ".repeat(spaces));
}
