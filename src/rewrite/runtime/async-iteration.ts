/** A synchronous iterator that holds at most one item of an asynchronous one. */
export interface Feed extends Iterator<unknown> {
  /** Whether the loop ended only because the next item has yet to be fetched. */
  hungry: boolean;
  /** Set once the loop has been left early. */
  closing?: Promise<unknown>;
  /** Fetches an item, and tells whether there was one. */
  refill(): Promise<boolean>;
}

/** Makes the function that gives a feed for an object with the async-iterable mark, and undefined for others. */
export function createAsyncIteration(unwinding: () => boolean): (source: unknown) => Feed | undefined {
  const MARK = Symbol.for("@@mongosh.syntheticAsyncIterable");
  const { asyncIterator, iterator } = Symbol;
  const OwnArray = Array;

  function isMarked(source: unknown): source is AsyncIterable<unknown> {
    if (typeof source !== "object" || source === null) return false;
    try {
      const fields = source as Record<symbol, unknown>;
      return !(source instanceof OwnArray) && !!fields[MARK] && typeof fields[asyncIterator] === "function";
    } catch {
      return false;
    }
  }

  function feedFrom(items: AsyncIterator<unknown>): Feed {
    let held: IteratorResult<unknown> | undefined;
    const feed: Feed & Iterable<unknown> = {
      hungry: false,
      [iterator as typeof Symbol.iterator]: () => feed,
      next(): IteratorResult<unknown> {
        const step = held ?? { done: true, value: undefined };
        feed.hungry = !held;
        held = undefined;
        return step;
      },
      return(): IteratorResult<unknown> {
        if (!unwinding()) feed.closing = (async () => await items.return?.())();
        return { done: true, value: undefined };
      },
      async refill(): Promise<boolean> {
        const { done, value } = await items.next();
        held = { done: false, value };
        return !done;
      },
    } as Feed & Iterable<unknown>;
    return feed;
  }

  return (source) => isMarked(source) ? feedFrom(source[asyncIterator as typeof Symbol.asyncIterator]()) : undefined;
}
