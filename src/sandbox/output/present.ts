// The text of a value as the shell shows it: at the prompt, or through print and printjson.
import { formatCommandResult } from "../../inspect/command-results.ts";
import { formatValue } from "../../inspect/format.ts";
import { markWhole } from "../../inspect/whole.ts";
import { CommandResult, ShellResult } from "../../protocol/results.ts";
import type { Caller, ShellTask } from "../calls/caller.ts";
import { describe } from "../calls/remote.ts";
import { ApiProxy } from "../proxies/api-proxy.ts";
import { CursorProxy } from "../proxies/cursor-reader.ts";
import { CursorIterationResult, NoMorePages, pageOf } from "./paging.ts";
import { printStyle } from "./write.ts";

export type Layout = typeof formatValue;

/** What is printed in the place of one of the shell's own objects. */
export function printedForm(value: unknown): unknown {
  if (value instanceof ShellResult) return markWhole({ ...value });
  return ApiProxy.is(value) && !CursorProxy.isShownByPages(value) ? describe(value) : value;
}

/** The text of any value but a cursor, which has to be read first. */
export function textOf(value: unknown, layout: Layout = formatValue): string {
  const style = printStyle();
  if (typeof value !== "object" || value === null) return layout(value, style);
  const form = printedForm(value);
  if (form instanceof CommandResult) return formatCommandResult(form.type, form.value, style);
  if (form instanceof NoMorePages) return "no cursor";
  if (!(form instanceof CursorIterationResult)) return layout(form, style);
  const lines = form.documents.length > 0 ? [layout(form.documents, style)] : [];
  return [...lines, ...form.cursorHasMore ? ['Type "it" for more'] : []].join("\n");
}

export function* present(caller: Caller, value: unknown, layout: Layout = formatValue): ShellTask<string> {
  const shown = CursorProxy.isShownByPages(value) ? yield* pageOf(caller, CursorProxy.readerOf(value)) : value;
  // As in MongoDB's manual, the page of checkMetadataConsistency() is shown with its fields, so an empty one prints
  // too.
  const hasFields = CursorProxy.is(value) && ApiProxy.referenceOf(value).className === "RunCommandCursor";
  return textOf(hasFields ? { ...shown as object } : shown, layout);
}
