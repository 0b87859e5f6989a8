// Questions to the user, on stderr so that they never mix with results.
import process from "node:process";
import { MongoshInterruptedError } from "../base/errors.ts";
import { writeAll } from "../base/streams.ts";
import { standardInput } from "./standard-input.ts";

const say = (text: string): void => void writeAll("stderr", text);

async function askAtTerminal(question: string, isSecret: boolean): Promise<string> {
  const [{ readPlainLine }, { keyboard }, { screen }] = await Promise.all([
    import("./editor/plain-editor.ts"),
    import("./terminal/keyboard.ts"),
    import("./terminal/screen.ts"),
  ]);
  const { text, ending } = await screen.exclusively(async () => {
    // What was typed ahead may be a password, but it is no answer to a question that had not been seen.
    const typedAhead = isSecret ? [] : keyboard.waiting.splice(0);
    const answer = await readPlainLine(() => say(question), isSecret ? () => {} : say);
    keyboard.waiting.unshift(...typedAhead);
    say("\n");
    return answer;
  });
  if (ending !== "cancel") return text;
  // In raw mode the terminal sends no signal, so the shell's listeners are told by hand.
  process.emit("SIGINT");
  throw new MongoshInterruptedError();
}

/** Asks without showing the answer. Without a terminal, it is the next line of standard input. */
export async function askPassword(prompt: string, encoding?: string): Promise<string> {
  if (Deno.stdin.isTerminal()) return await askAtTerminal(prompt, true);
  say(`${prompt}\n`);
  return await standardInput(encoding).next() ?? "";
}

export async function askYesOrNo(question: string): Promise<boolean> {
  return /^\s*y(es)?\s*$/i.test(await askAtTerminal(`${question} [y/N] `, false));
}
