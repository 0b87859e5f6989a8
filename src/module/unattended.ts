// What stands for the user where a program is the only one there.
import { MongoshInvalidInputError } from "../base/errors.ts";

export function refusePassword(): Promise<never> {
  return Promise.reject(
    new MongoshInvalidInputError("There is no terminal to ask for a password: pass it in the call"),
  );
}

/** Passes each text on the first time only. */
export function eachOnce(say: (message: string) => void): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (said.has(message)) return;
    said.add(message);
    say(message);
  };
}
