import { MongoshRuntimeError } from "../base/errors.ts";
import { visibleText } from "../inspect/visible-text.ts";
import type { ShellOptions } from "../shell/options.ts";

/**
 * Makes what the API calls before it destroys data. `ask` is given only at a terminal: the next line of a pipe was
 * not written as an answer.
 */
export function confirmer(
  name: string | undefined,
  ask: ((question: string) => Promise<boolean>) | undefined,
): NonNullable<ShellOptions["confirm"]> {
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
