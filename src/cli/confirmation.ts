import { MongoshRuntimeError } from "../base/errors.ts";
import { visibleText } from "../inspect/visible-text.ts";
import type { ShellOptions } from "../shell/options.ts";
import type { Invocation } from "./flags/invocation.ts";

type Ask = (question: string) => Promise<boolean>;
type Confirm = NonNullable<ShellOptions["confirm"]>;

/** What a run asks about: all that destroys data under `--confirm`, and slips there and at the prompt. */
export function confirmations(
  { confirm: isWanted, yes, readOnly, named }: Invocation,
  ask: Ask | undefined,
  isAtTerminal: boolean,
  inputCount: () => number,
): Pick<ShellOptions, "confirm" | "confirmSlip"> {
  // A read-only shell refuses what it would otherwise ask about.
  if (yes || readOnly || !(isWanted || (isAtTerminal && ask !== undefined))) return {};
  const confirm = confirmer(named?.name, ask);
  return { confirm: isWanted ? confirm : undefined, confirmSlip: oncePerInput(confirm, inputCount) };
}

/** A loop makes the same slip in every round, and one yes is enough for all of them. */
function oncePerInput(confirm: Confirm, inputCount: () => number): Confirm {
  const answers = new Map<string, Promise<void>>();
  return (action, otherServer) => {
    const key = JSON.stringify([inputCount(), action, otherServer]);
    const answer = answers.get(key) ?? confirm(action, otherServer);
    answers.set(key, answer);
    return answer;
  };
}

/**
 * Makes what the API calls before it destroys data. `ask` is given only at a terminal: the next line of a pipe was
 * not written as an answer.
 */
function confirmer(name: string | undefined, ask: Ask | undefined): Confirm {
  let turn: Promise<unknown> = Promise.resolve();
  return async (action, otherServer) => {
    if (ask === undefined) {
      throw new MongoshRuntimeError(
        `Did not ${action}: that must be confirmed, and there is no terminal to ask at. Run again with --yes to allow it`,
      );
    }
    const place = otherServer === undefined ? name && `@${name}` : visibleText(otherServer);
    // One question at a time. Ctrl+C at one of them ends those that wait behind it.
    const answer = turn = turn.then(() => ask(`${place ? `${place}: really` : "Really"} ${action}?`));
    try {
      if (!await answer) throw new MongoshRuntimeError(`Did not ${action}: it was not confirmed`);
    } finally {
      if (turn === answer) turn = Promise.resolve();
    }
  };
}
