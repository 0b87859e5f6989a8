// What is said before the first prompt.
import { setTimeout as delay } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { SCOPE } from "../api/api-object.ts";
import type { Database } from "../api/database/database.ts";
import { VERSION } from "../base/version.ts";
import type { Banner } from "../inspect/show/banner.ts";
import { visibleText } from "../inspect/visible-text.ts";
import { paint, terminalSize } from "./terminal/terminal.ts";

/** The prompt does not wait longer than this for a server's answers. */
const PATIENCE_MS = 3000;
const LOG_TIME = /^\d{4}-\S+: /;

function ifAnswered<Answer>(request: Promise<Answer>): Promise<Answer | undefined> {
  return Promise.race([request.catch(() => undefined), delay(PATIENCE_MS, undefined, { ref: false })]);
}

/** Wraps between words. */
function bulleted(text: string): string[] {
  const width = Math.max(terminalSize().columns - 3, 20);
  const rows = text.match(new RegExp(`\\S.{0,${width - 1}}(?!\\S)|\\S+`, "g")) ?? [];
  return rows.map((row, index) => `${index === 0 ? "-" : " "} ${row}`);
}

function noticeLines(notice: Banner | null | undefined): string[] {
  if (!notice) return [];
  // A server may log one warning twice.
  const distinct = new Set(notice.content.split("\n").map((line) => line.replace(LOG_TIME, "")));
  const lines = [...distinct].flatMap((line) => bulleted(visibleText(line)));
  return [...notice.header ? [paint("yellow", `${notice.header}:`)] : [], ...lines];
}

/** The user and the hosts of its connection string. */
function addressOf(database: Database): string {
  return database.getMongo().getURI().replace(/^[\w+]+:\/\//, "").split(/[/?]/)[0];
}

async function aboutServer(database: Database): Promise<string[]> {
  const { automationNotices, nonGenuineNotice, startupWarnings } = await import("../api/show/notices.ts");
  const [build, ...notices] = await Promise.all([
    ifAnswered(database.serverBuildInfo()),
    ...[startupWarnings, automationNotices, nonGenuineNotice].map((read) => ifAnswered(read(database))),
  ]);
  const { connection } = database[SCOPE];
  connection.serverVersion ??= build?.version;
  // The options are mostly the shell's own, and a socket's path is long and says little.
  const hosts = addressOf(database);
  const place = /%2f/i.test(hosts) ? "on a local socket" : `at ${hosts}`;
  const server = ["MongoDB", connection.serverVersion, place].filter(Boolean).join(" ");
  return [`connected to ${visibleText(server)}`, ...notices.flatMap(noticeLines)];
}

async function aboutRun(database: Database | undefined): Promise<string[]> {
  const [server, ...notices] = database === undefined ? ["not connected"] : await aboutServer(database);
  return [`${paint("bold", `dmsh ${VERSION}`)}, ${server}`, ...notices];
}

export async function greeting(database: Database | undefined, note: string | undefined): Promise<string> {
  const hint = paint("gray", "Type help for help. Tab completes, Ctrl+R searches history, Ctrl+D leaves.");
  return [...await aboutRun(database), ...note ? [note] : [], hint, "", ""].join("\n");
}

/** For a run without a prompt. */
export async function plainGreeting(database: Database | undefined): Promise<string> {
  return stripVTControlCharacters((await aboutRun(database)).join("\n"));
}
