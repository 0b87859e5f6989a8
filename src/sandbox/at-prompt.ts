// What the sandbox does for a user at the prompt.
import { formatExpanded } from "../inspect/format.ts";
import type { SandboxResult } from "../protocol/messages.ts";
import { Caller, isPromise, type ShellTask } from "./calls/caller.ts";
import { failureOf } from "./errors/failure.ts";
import { defineComputedGlobal } from "./globals/define.ts";
import { printStyle } from "./output/write.ts";

const latest: { _?: unknown; _error?: unknown } = {};

/** Keeps the last result or error in a global, unless the user has one of that name. */
export function remember(name: keyof typeof latest, value: unknown): void {
  latest[name] = value;
  if (!(name in globalThis)) defineComputedGlobal(name, () => latest[name]);
}

/** Code that gives the value again, for `edit`. */
export function sourceOf(value: unknown): string {
  if (typeof value === "function") return String(value);
  if (typeof value === "string") return JSON.stringify(value);
  return formatExpanded(value, { ...printStyle(), colors: false });
}

function* promptText(caller: Caller): ShellTask<SandboxResult> {
  let text: unknown = Reflect.get(globalThis, "prompt");
  if (typeof text === "function") text = caller.invoke(text as () => unknown, []);
  if (isPromise(text)) text = yield text;
  return typeof text === "string" ? { text } : {};
}

/** The text of the user's global `prompt`, if that is a string or a function that gives one. */
export async function userPrompt(): Promise<SandboxResult> {
  try {
    return await Caller.AWAITING.perform(promptText(Caller.AWAITING));
  } catch (error) {
    return { failure: failureOf(error) };
  }
}
