// Shows a cursor some documents at a time; `it` goes on from there.
import { DEPRECATION } from "../../base/warnings.ts";
import { markWhole } from "../../inspect/whole.ts";
import type { Caller, ShellTask } from "../calls/caller.ts";
import { type CursorReader, END, type Page } from "../proxies/cursor-reader.ts";
import { sandbox } from "../state.ts";
import { warn } from "./write.ts";

/** One page of a cursor. Named as in mongosh, where scripts can see it. */
export class CursorIterationResult implements Page {
  cursorHasMore = false;
  documents: unknown[] = [];
}

let lastShown: CursorReader | undefined;
let legacyPageSize: number | undefined;

/** The old shell's way to set the page size, which overrides the setting for this run. */
export const DBQuery: { shellBatchSize: number | undefined } = {
  get shellBatchSize(): number | undefined {
    return legacyPageSize;
  },
  set shellBatchSize(size: number | undefined) {
    warn('DBQuery.shellBatchSize is deprecated. Use config.set("displayBatchSize", size).', DEPRECATION);
    legacyPageSize = size;
  },
};

function* nextPage(caller: Caller, reader: CursorReader): ShellTask<Page> {
  const page = new CursorIterationResult();
  const size = legacyPageSize ?? sandbox.settings.displayBatchSize;
  lastShown = reader;
  // A tailable cursor or a change stream shows what is there now, and does not wait for more.
  while (page.documents.length < size && !reader.isKilled) {
    const item = yield* reader.read(caller, true);
    if (item !== END) page.documents.push(item);
    else if (reader.waits || reader.isEnded) break;
  }
  page.cursorHasMore = !reader.isKilled &&
    (reader.waits ? reader.left > 0 || !reader.isEnded : yield* reader.fill(caller));
  markWhole(page.documents);
  return reader.page = page;
}

/** The page that stands for a cursor when it is printed: the one last shown, or the first. */
export function* pageOf(caller: Caller, reader: CursorReader): ShellTask<Page> {
  lastShown = reader;
  return reader.page !== undefined && !reader.waits ? reader.page : yield* nextPage(caller, reader);
}

/** What `it` gives. */
export function* continuePaging(caller: Caller): ShellTask<Page> {
  // A query that failed or was stopped is not sent again.
  const page = lastShown?.hasFetched ? yield* nextPage(caller, lastShown) : new CursorIterationResult();
  return page.documents.length > 0 || page.cursorHasMore ? page : new NoMorePages();
}

export class NoMorePages extends CursorIterationResult {}
