import { setTimeout as delay } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { startTerminal } from "../support/terminal.ts";
import { PATIENCE_MS, waitFor } from "../support/wait.ts";

/** The editor asks for marked pastes each time it starts to read. */
const READING = "\x1b[?2004h";
const SUBMITTED = "\x1b[?2004l";
/** The spinner and the time taken, which show on a slow machine. */
const PASSING = /\r[⠋-⠿⠇] [^\r]*\r|Took [\d.]+ s|\r/g;

/** A user at the prompt who never looks at the screen, and so is quick enough for hundreds of inputs. */
export async function startPrompt(args: string[], options = {}) {
  const terminal = await startTerminal([...args, "--quiet"], { columns: 250, ...options });
  let start = 0;
  const latest = () => terminal.raw().slice(start);
  const printed = () => stripVTControlCharacters(latest().split(SUBMITTED)[1] ?? "").replaceAll("\r", "");

  async function until(what: string, holds: () => boolean) {
    for (const deadline = Date.now() + PATIENCE_MS; !holds(); await delay(1)) {
      if (Date.now() > deadline) throw new Error(`Timed out waiting for ${what}. The screen:\n${terminal.screen()}`);
    }
  }

  const prompt = {
    terminal,
    async send(line: string) {
      start = terminal.raw().length;
      await terminal.paste(line.replace(/\n\s*/g, " "));
      await terminal.press("enter");
    },
    prints: (text: string) => until(text, () => printed().includes(text)),
    /** Waits for the next prompt, and gives what was printed before it. */
    async returns() {
      await until("the prompt", () => latest().split(SUBMITTED)[1]?.includes(READING));
      return stripVTControlCharacters(latest().split(SUBMITTED)[1].split(READING)[0]).replace(PASSING, "").trim();
    },
    run: (line: string) => prompt.send(line).then(prompt.returns),
    interrupt: () => terminal.press("ctrl-c").then(prompt.returns),
    async leave() {
      await prompt.send("exit");
      return await terminal.exited;
    },
    [Symbol.asyncDispose]: terminal[Symbol.asyncDispose],
  };
  await terminal.sees("> ");
  return prompt;
}

/** What the server still holds for shells: connections, operations, cursors and open transactions. */
async function leftovers(client) {
  const all = { idleConnections: true, idleCursors: true, idleSessions: true, allUsers: true };
  const kinds = [{ "clientMetadata.platform": /dmsh-/ }, { type: "idleCursor" }, { transaction: { $exists: true } }];
  return await client.db("admin").aggregate([{ $currentOp: all }, { $match: { $or: kinds } }]).toArray();
}

export async function assertNothingLeft(client) {
  let left;
  await waitFor(
    () => `the end of ${Deno.inspect(left)}`,
    async () => (left = await leftovers(client)).length === 0,
    20_000,
  );
}

export function numbered(count: number, padding = 0) {
  return Array.from({ length: count }, (_, _id) => ({ _id, padding: "x".repeat(padding) }));
}
