// Reports an error that no script has caught.
import { isAbsolute, relative } from "node:path";
import { formatValue } from "../inspect/format.ts";
import { formatJson } from "../inspect/json.ts";
import type { Failure } from "../protocol/messages.ts";
import { printStyle } from "./output.ts";
import { type Location, locationOf } from "./stack.ts";
import { sandbox } from "./state.ts";

/** The fields in which the server explains an error, with their headings. */
const DETAILS: Record<string, string> = {
  errInfo: "Additional information",
  violations: "Violations",
  writeErrors: "Write errors",
  result: "Result",
};

/** Of a long line, this much is shown on each side of the column. */
const EXCERPT_REACH = 60;

function excerpt({ file, line, column, text }: Location): string {
  const start = Math.max(0, column - 1 - EXCERPT_REACH);
  const shown = text.slice(start, column + EXCERPT_REACH).replace(/\p{Cc}/gu, " ");
  const nearby = isAbsolute(file) ? relative(Deno.cwd(), file) : file;
  const place = `    at ${nearby.startsWith("..") ? file : nearby}:${line}:${column}`;
  return `${place}\n${line} | ${shown}\n${" ".repeat(`${line}`.length)} | ${" ".repeat(column - 1 - start)}^`;
}

function report(error: Error): string {
  const fields = error as unknown as Record<string, unknown>;
  const codeName = sandbox.options.isInteractive && typeof fields.codeName === "string" ? `[${fields.codeName}]` : "";
  const lines = [`${error.name}${codeName}: ${error.message}`];
  for (const [key, heading] of Object.entries(DETAILS)) {
    if (fields[key] !== undefined) lines.push(`${heading}: ${formatValue(fields[key], printStyle())}`);
  }
  if (error.cause instanceof Error && !error.message.includes(error.cause.message)) {
    lines.push(`Caused by: ${error.cause}`);
  }
  const location = locationOf(error);
  // The line that was just typed needs no repeating, unless it could not be read.
  if (location !== undefined && (isAbsolute(location.file) || error instanceof SyntaxError)) {
    lines.push(excerpt(location));
  }
  if (sandbox.settings.showStackTraces) {
    lines.push(...`${error.stack}`.split("\n").filter((line) => line.startsWith("    at ")));
  }
  return lines.join("\n");
}

export function failureOf(thrown: unknown): Failure {
  try {
    const error = thrown instanceof Error ? thrown : new Error(formatValue(thrown, printStyle()));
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
