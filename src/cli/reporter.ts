// Everything that the command says besides results.
import { redactSecrets } from "../base/secrets.ts";
import { writeAll } from "../base/streams.ts";
import { createWarn, type Warn } from "../base/warnings.ts";
import { visibleLines } from "../inspect/visible-text.ts";
import type { Failure } from "../protocol/messages.ts";

export class Reporter {
  /** With --json, an error is a result: it goes to stdout, for the program that reads it. */
  json: "canonical" | "relaxed" | undefined;
  readonly #secrets = new Set<string>();

  /** Keeps these out of all that is reported from now on. */
  hide(...secrets: (string | undefined)[]): void {
    for (const secret of secrets) if (secret) this.#secrets.add(secret);
  }

  /** A message may quote data, which must not be able to steer the terminal. */
  readonly say = (message: string): void => void writeAll("stderr", `${visibleLines(this.redact(message))}\n`);

  readonly warn: Warn = createWarn(this.say);

  readonly fail = ({ name, text }: Failure): void => {
    const isResult = this.json !== undefined && name !== "MongoshInterruptedError";
    if (!isResult) return this.say(text);
    try {
      if (!writeAll("stdout", `${this.redact(text)}\n`)) this.say(text);
    } catch {
      this.say(text);
    }
  };

  /** Reports an error of the host's own, such as a failed connection. */
  failWith(thrown: unknown): void {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    const { name, message } = error;
    let text = `${name}: ${message}`;
    if (this.json !== undefined) {
      const { code, codeName } = error as { code?: unknown; codeName?: unknown };
      text = JSON.stringify({ message, name, code, codeName }, null, 2);
    }
    this.fail({ name, message, text });
  }

  readonly redact = (text: string): string => redactSecrets(text, this.#secrets);
}
