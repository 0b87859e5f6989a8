// Results for programs to read: --json, --format and the `format` setting.
import { asStored } from "../../base/stored/form.ts";
import { bsonTypeOf } from "../../base/value-kinds.ts";
import { FORMATS, type OutputFormat } from "../../catalog/formats.ts";
import { createJsonArrayWriter, createJsonLinesWriter, streamJson, visibleJson } from "../../formats/json.ts";
import type { DocumentWriter, Spool } from "../../formats/types.ts";
import type { createWriter } from "../../formats/writer.ts";
import { allowInterrupt } from "../../inspect/interrupt.ts";
import { CommandResult } from "../../protocol/results.ts";
import { Caller, type ShellTask } from "../calls/caller.ts";
import { callHost } from "../calls/remote.ts";
import { currentRun } from "../interrupt/runs.ts";
import { lazyModule } from "../modules/lazy.ts";
import type { ApiProxy } from "../proxies/api-proxy.ts";
import { CursorProxy } from "../proxies/cursor-reader.ts";
import { walk } from "../proxies/cursor.ts";
import { makeProxy } from "../proxies/registry.ts";
import { sandbox } from "../state.ts";
import { CursorIterationResult, pageOf } from "./paging.ts";
import { printedForm, textOf } from "./present.ts";
import { Progress } from "./progress.ts";
import { isStdoutClosed, warn, write } from "./write.ts";

type Sink = (text: string) => void;

/** Output is passed on in pieces of about this many characters. */
const PIECE = 1 << 16;

const toStdout: Sink = (text) => write("stdout", text);
let hasPrinted = false;
let isTerminal: boolean | undefined;
const writesToTerminal = (): boolean => isTerminal ??= Deno.stdout.isTerminal();
let createOtherWriter: typeof createWriter | undefined;
/** The rows that `printjson` has given so far. They share one header, so they are written when the input ends. */
let openRows: { writer: DocumentWriter; forget(): void } | undefined;

/** The format in force, unless it is the shell's own. */
export function currentFormat(): OutputFormat | undefined {
  const { format } = sandbox.settings;
  return format === "shell" ? undefined : format;
}

const WRITERS = import.meta.resolve("../../formats/writer.ts");
const loadWriters = lazyModule(WRITERS, () => import("../../formats/writer.ts"));

/** The writers other than those of JSON take long to load, so that is put off until one is asked for. */
function* loadWriter(caller: Caller, format: OutputFormat): ShellTask<void> {
  if (format !== "json" && format !== "jsonl") createOtherWriter ??= (yield* loadWriters(caller)).createWriter;
}

export function hasPrintedResults(): boolean {
  return hasPrinted;
}

/** The Worker may not write files, so the host keeps the rows that wait for their header. */
function hostSpool(): Spool {
  let file: ApiProxy | undefined;
  const call = (method: string, ...args: unknown[]): unknown => {
    file ??= callHost(Caller.BLOCKING, makeProxy({ kind: "service", className: "ShellApi" }), "openSpool") as ApiProxy;
    return callHost(Caller.BLOCKING, file, method, args);
  };
  return {
    append: (text) => void call("append", text),
    *read() {
      for (let piece; (piece = call("readOn")) !== null;) yield piece as string;
    },
  };
}

/** For a person, who may be making an export. A job that exports every night would only fill its log. */
function onFormula(): void {
  if (!Deno.stderr.isTerminal()) return;
  warn("a cell that a spreadsheet would run as a formula gets a leading ': --escapeFormulas=false leaves it as it is");
}

function writerFor(format: OutputFormat, sink: Sink): DocumentWriter {
  const { json: mode, fields, guardFormulas } = sandbox.options;
  const terminal = writesToTerminal();
  if (format === "json") return createJsonArrayWriter({ mode, terminal }, sink);
  if (format === "jsonl") return createJsonLinesWriter({ mode, terminal }, sink);
  return createOtherWriter!(format, { mode, fields, guardFormulas, onFormula, terminal, spool: hostSpool() }, sink);
}

function isRow(value: unknown): boolean {
  return typeof value === "object" && value !== null && bsonTypeOf(value) === undefined && !(value instanceof Date);
}

function* writeCursor(caller: Caller, cursor: CursorProxy, format: OutputFormat, sink: Sink): ShellTask<void> {
  const reader = CursorProxy.readerOf(cursor);
  const progress = new Progress();
  let held = "";
  const flush = (): void => {
    if (held !== "") sink(held);
    held = "";
  };
  const writer = writerFor(format, (text) => (held += text).length >= PIECE && flush());
  try {
    yield* walk(caller, reader, (document) => {
      writer.add(document);
      progress.advance();
      // The next batch may be long in coming, and a function given to `map` may print.
      if (reader.left === 0 || reader.transforms.length > 0) flush();
      // With no reader, and none of the user's code to run for each document, the rest would be fetched for nothing.
      return !isStdoutClosed() || reader.transforms.length > 0;
    });
    writer.end();
    flush();
  } finally {
    progress.end();
  }
}

function writeValue(value: unknown, format: OutputFormat, sink: Sink): void {
  if (format === "json" || (format === "jsonl" && !Array.isArray(value))) {
    const jsonSink: Sink = writesToTerminal() ? (text) => sink(visibleJson(text)) : sink;
    streamJson(value, sandbox.options.json ?? "relaxed", jsonSink, format === "json" ? 2 : 0);
    return sink("\n");
  }
  if (!isRow(value) || value instanceof CommandResult) return sink(`${textOf(value)}\n`);
  const writer = writerFor(format, sink);
  const rows = Array.isArray(value) ? value : [value];
  // Only the array knows which of its numbers are doubles, as those of `distinct` may be.
  for (const document of format === "jsonl" ? asStored(rows, {}) as unknown[] : rows) {
    allowInterrupt(16);
    writer.add(document);
  }
  writer.end();
}

/** Writes a result in a format. A cursor is written whole, except that at the prompt it shows a page. */
export function* writeResult(
  caller: Caller,
  value: unknown,
  format: OutputFormat,
  sink: Sink = toStdout,
): ShellTask<void> {
  hasPrinted = true;
  yield* loadWriter(caller, format);
  if (CursorProxy.isShownByPages(value)) {
    if (!sandbox.options.isAtTerminal) return yield* writeCursor(caller, value, format, sink);
    value = yield* pageOf(caller, CursorProxy.readerOf(value));
  }
  if (!(value instanceof CursorIterationResult)) return writeValue(printedForm(value), format, sink);
  writeValue(value.documents, format, sink);
  if (value.cursorHasMore) sink('Type "it" for more\n');
}

/** What `printjson` does under a format. */
export function* printFormatted(caller: Caller, values: unknown[], format: OutputFormat): ShellTask<void> {
  yield* loadWriter(caller, format);
  for (const value of values) {
    const form = printedForm(value);
    const isOneRow = isRow(form) && !Array.isArray(form) && !CursorProxy.is(form) && !(form instanceof CommandResult);
    if (isOneRow && FORMATS[format].hasColumns) addRow(form, format);
    else {
      endRows();
      yield* writeResult(caller, value, format);
    }
  }
}

function addRow(row: unknown, format: OutputFormat): void {
  hasPrinted = true;
  if (openRows === undefined) {
    openRows = { writer: writerFor(format, toStdout), forget: currentRun().onStop(() => openRows = undefined) };
  }
  openRows.writer.add(row);
}

/** Writes the rows that `printjson` has gathered. */
export function endRows(): void {
  const rows = openRows;
  openRows = undefined;
  rows?.forget();
  rows?.writer.end();
}
