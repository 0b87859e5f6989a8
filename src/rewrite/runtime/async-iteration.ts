/** A synchronous iterator that holds at most one item of an asynchronous one. */
export interface ItemBuffer extends Iterator<unknown> {
  /** Whether the loop ended only because the next item has yet to be fetched. */
  ranEmpty: boolean;
  /** Set once the loop has been left early. */
  closing?: Promise<unknown>;
  /** Fetches an item, and tells whether there was one. */
  refill(): Promise<boolean>;
}

export interface AsyncIteration {
  /** Undefined for an object without the async-iterable mark. */
  bufferOf(source: unknown): ItemBuffer | undefined;
  /** Passes on what is about to be iterated where nothing can wait for its items. */
  iterableNow(source: unknown): unknown;
}

export function createAsyncIteration(unwinding: () => boolean): AsyncIteration {
  const MARK = Symbol.for("@@mongosh.syntheticAsyncIterable");
  const { asyncIterator, iterator } = Symbol;
  const { Array, TypeError } = globalThis;

  function isMarked(source: unknown): source is AsyncIterable<unknown> {
    if (typeof source !== "object" || source === null) return false;
    try {
      const fields = source as Record<symbol, unknown>;
      return !(source instanceof Array) && !!fields[MARK] && typeof fields[asyncIterator] === "function";
    } catch {
      return false;
    }
  }

  function createBuffer(items: AsyncIterator<unknown>): ItemBuffer {
    let held: IteratorResult<unknown> | undefined;
    const buffer: ItemBuffer & Iterable<unknown> = {
      ranEmpty: false,
      [iterator as typeof Symbol.iterator]: () => buffer,
      next(): IteratorResult<unknown> {
        const step = held ?? { done: true, value: undefined };
        buffer.ranEmpty = !held;
        held = undefined;
        return step;
      },
      return(): IteratorResult<unknown> {
        if (!unwinding()) buffer.closing = (async () => await items.return?.())();
        return { done: true, value: undefined };
      },
      async refill(): Promise<boolean> {
        const { done, value } = await items.next();
        held = { done: false, value };
        return !done;
      },
    } as ItemBuffer & Iterable<unknown>;
    return buffer;
  }

  return {
    bufferOf: (source) =>
      isMarked(source) ? createBuffer(source[asyncIterator as typeof Symbol.asyncIterator]()) : undefined,
    iterableNow(source): unknown {
      if (!isMarked(source) || iterator in source) return source;
      throw new TypeError(
        "Cannot wait for the items of a marked async iterable here: only for…of can, and not in a constructor, setter " +
          "or generator, which must finish at once. Collect the items in an array beforehand, or use an async function",
      );
    },
  };
}
