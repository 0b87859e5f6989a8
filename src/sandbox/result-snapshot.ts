// The result of an input as data, for a program that embeds the shell.
import type { Outcome } from "../protocol/messages.ts";
import { CommandResult } from "../protocol/results.ts";
import { takeSnapshot } from "../protocol/snapshot.ts";
import { CursorIterationResult } from "./paging.ts";
import { StandIn } from "./stand-ins/stand-in.ts";

function dataOf(value: unknown): unknown {
  if (StandIn.is(value)) return undefined;
  if (value instanceof CommandResult) return value.value;
  return value instanceof CursorIterationResult ? value.documents : value;
}

/** Takes what an input gave, with a page in the place of a cursor, or what it threw. */
export function resultSnapshot(value: unknown): Pick<Outcome, "snapshot" | "hasMore"> {
  const hasMore = value instanceof CursorIterationResult && value.cursorHasMore;
  return { snapshot: takeSnapshot(value, dataOf), hasMore };
}
