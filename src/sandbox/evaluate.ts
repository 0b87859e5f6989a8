// Runs one input from the host, and shows its value.
import type { Input, Outcome } from "../protocol/messages.ts";
import { Caller, isPromise, type Steps } from "./caller.ts";
import { failureOf } from "./failure.ts";
import { write } from "./output.ts";
import { present, presentJson } from "./present.ts";
import { runScript } from "./scripts.ts";
import { sandbox } from "./state.ts";

/** Functions that are called when their name is the whole input. */
const BARE_COMMAND = /^\s*(it|exit|quit|cls)\s*;?\s*$/;

function* evaluation(caller: Caller, { source, path, result }: Input): Steps<Outcome> {
  const command = path === undefined ? BARE_COMMAND.exec(source)?.[1] : undefined;
  const isCall = command !== undefined && typeof Reflect.get(globalThis, command) === "function";
  let { value } = yield* runScript(caller, { source: isCall ? `${command}()` : source, path });
  // A script that ends with `main()` means its work to be done, and the prompt shows what a promise gives.
  if (isPromise(value)) value = yield value;
  if (result === "discard") return {};
  const { json } = sandbox.options;
  if (value === undefined && json === undefined) return {};
  const text = json === undefined ? yield* present(caller, value) : yield* presentJson(caller, value ?? null, json);
  if (result === "return") return { text };
  write("stdout", `${text}\n`);
  return {};
}

export async function evaluate(input: Input): Promise<Outcome> {
  try {
    return await Caller.AWAITING.perform(evaluation(Caller.AWAITING, input));
  } catch (error) {
    return { failure: failureOf(error) };
  }
}
