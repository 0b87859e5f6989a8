/** The method that `util.inspect` looks for. */
export const NODE_HOOK: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** The method that `Deno.inspect` looks for. On Deno, `util.inspect` prefers it too. */
export const DENO_HOOK: unique symbol = Symbol.for("Deno.customInspect");

/** The hooks that only lift the limits of printing, and leave an object's look as it is. */
export const limitLifters = new Set<unknown>();

/** Whether the object has a way of its own to print. */
export function hasOwnHook(value: object): boolean {
  return [NODE_HOOK, DENO_HOOK].some((key) => {
    const hook = Reflect.get(value, key);
    return typeof hook === "function" && !limitLifters.has(hook);
  });
}

/** The options that lift every limit of `util.inspect`. */
export const NO_LIMITS = { depth: Infinity, maxArrayLength: Infinity, maxStringLength: Infinity } as const;

/** Moves every line but the first to the right. */
export function indentLines(text: string, spaces: number): string {
  return spaces === 0 ? text : text.replaceAll("\n", "\n" + " ".repeat(spaces));
}
