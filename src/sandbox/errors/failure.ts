// Reports an error that no script has caught.
import { isAbsolute } from "node:path";
import { formatJson } from "../../formats/json.ts";
import { formatValue } from "../../inspect/format.ts";
import type { Failure } from "../../protocol/messages.ts";
import { printStyle } from "../output/write.ts";
import { sandbox } from "../state.ts";
import { excerptOf } from "./excerpt.ts";
import { hintFor } from "./hints.ts";
import { lineHint, spellingHint } from "./spelling.ts";
import { errorForThrown, type FilePosition, modulePositionOf, shortened, sourceLinesOf } from "./stack.ts";

type Fields = Record<string, unknown>;

const MOST_CALLERS = 5;
const MOST_WRITE_ERRORS = 10;

function show(value: unknown): string {
  return formatValue(value, { ...printStyle(), colors: false });
}

function positionOf({ label, line, column }: FilePosition): string {
  return `    at ${isAbsolute(label) ? shortened(label) : label}:${line}:${column}`;
}

/** Where the error is, and the one likeliest cause. */
function whereAndWhy(error: Error): string[] {
  const locations = sourceLinesOf(error);
  const { value: first } = locations.next();
  const hint = (first && (hintFor(error, first) ?? lineHint(error, first))) ?? spellingHint(error);
  const hints = hint ? [hint] : [];
  if (first === undefined) return hints;
  const isValid = !(error instanceof SyntaxError);
  // What was typed a moment ago needs no repeating, unless it could not be read.
  const isJustTyped = sandbox.options.isAtTerminal && !isAbsolute(first.label) && isValid;
  const callers = [...locations.take(MOST_CALLERS)].filter(({ label }) => isAbsolute(label)).map(positionOf);
  return isJustTyped ? hints : [positionOf(first), excerptOf(first, isValid), ...new Set(callers), ...hints];
}

/** What the server says besides its message: why a document is invalid, which writes of a bulk failed. */
function detailLines(error: Fields): string[] {
  const { errInfo, violations, writeErrors, writeConcernErrors, result, partialResult } = error;
  const lines: string[] = [];
  if (errInfo) lines.push(`Additional information: ${show(errInfo)}`);
  if (violations) lines.push(`Violations: ${show(violations)}`);
  const failed = writeErrors instanceof Map
    ? Array.from(writeErrors, ([index, failure]): Fields => ({ ...failure, index }))
    : [writeErrors ?? []].flat() as Fields[];
  for (const { index, errmsg, message, errInfo } of failed.slice(0, MOST_WRITE_ERRORS)) {
    lines.push(`Write ${index ?? "error"}: ${errmsg ?? message}${errInfo ? ` ${show(errInfo)}` : ""}`);
  }
  if (failed.length > MOST_WRITE_ERRORS) {
    lines.push(`And ${failed.length - MOST_WRITE_ERRORS} more: see the error's writeErrors.`);
  }
  const [unmet] = Array.isArray(writeConcernErrors) ? writeConcernErrors : [];
  if (unmet) lines.push(`Write concern: ${unmet.message}`);
  const counts = Object.entries(result ?? partialResult ?? {}).filter(([name]) => name.endsWith("Count"));
  const heading = error.countsAreLowerBound ? "Result, as a lower bound" : "Result";
  if (counts.length > 0) lines.push(`${heading}: ${show(Object.fromEntries(counts))}`);
  return lines;
}

function report(error: Error): string {
  const { codeName } = error as unknown as Fields;
  const { cause, message } = error;
  return [
    `${error.name}${sandbox.options.isAtTerminal && typeof codeName === "string" ? `[${codeName}]` : ""}: ${message}`,
    ...detailLines(error as unknown as Fields),
    ...cause instanceof Error && !message.includes(cause.message) ? [`Caused by: ${cause}`] : [],
    ...[modulePositionOf(error) ?? []].flat().map(positionOf),
    ...whereAndWhy(error),
    ...sandbox.settings.showStackTraces ? ["Stack:", ...`${error.stack}`.match(/^ {4}at .*/gm) ?? []] : [],
  ].join("\n");
}

export function failureOf(thrown: unknown): Failure {
  try {
    const error = thrown instanceof Error ? thrown : errorForThrown(thrown, show(thrown));
    const { json } = sandbox.options;
    return {
      name: `${error.name}`,
      message: `${error.message}`,
      text: json ? formatJson(error, json, 2) : report(error),
    };
  } catch {
    const message = "The script threw a value that cannot be shown";
    return { name: "Error", message, text: `Error: ${message}` };
  }
}
