// `help`, `db.help()` and `db.orders.find.help()`. Each is a function that also prints as its text when not called.
import { inspect } from "node:util";
import { MongoshInvalidInputError } from "../base/errors.ts";
import {
  classHelpText,
  firstPageText,
  helperHelpText,
  methodHelpText,
  resultHelpText,
  topicText,
} from "../catalog/methods/help-text.ts";
import { HELPER_GROUPS, VALUE_CLASSES } from "../catalog/methods/helpers.ts";
import { ShellResult } from "../protocol/results.ts";
import { peek } from "./members.ts";

export interface HelpTopic {
  (subject?: unknown): HelpTopic;
}

const USUAL_WIDTH = 80;
/** Longer lines are hard to read. */
const WIDEST = 120;

const topics = new WeakSet<object>();

function width(): number {
  try {
    return Deno.stdout.isTerminal() ? Math.min(Deno.consoleSize().columns || USUAL_WIDTH, WIDEST) : USUAL_WIDTH;
  } catch {
    return USUAL_WIDTH;
  }
}

function topic(layOut: (width: number) => string, about?: (subject: unknown) => HelpTopic): HelpTopic {
  const help: HelpTopic = (subject) => subject === undefined || about === undefined ? help : about(subject);
  const text = (): string => layOut(width());
  topics.add(help);
  return Object.defineProperties(help, { [inspect.custom]: { value: text }, toString: { value: text } });
}

function helpAbout(subject: unknown): HelpTopic {
  if (typeof subject === "string") return topic((width) => topicText(subject, width));
  if (subject instanceof ShellResult) return Reflect.get(subject, "help");
  const help = topics.has(subject as object) ? subject : peek(subject, "help");
  if (topics.has(help as object)) return help as HelpTopic;
  throw new MongoshInvalidInputError('help() takes a word, as in help("find"), or an object or method of the shell');
}

/** The global `help`. */
export function shellHelp(): HelpTopic {
  return topic(firstPageText, helpAbout);
}

export function classHelp(className: string): HelpTopic {
  return topic((width) => classHelpText(className, width));
}

/** Gives `.help` to the results of writes. */
export function addResultHelp(): void {
  Object.defineProperty(ShellResult.prototype, "help", {
    configurable: true,
    get(this: object) {
      return topic((width) => resultHelpText(this.constructor.name, Object.keys(this), width));
    },
  });
}

function attach<Owner extends object>(owner: Owner, help: HelpTopic): Owner {
  if (Object.hasOwn(owner, "help")) return owner;
  return Object.defineProperty(owner, "help", { value: help, writable: true, configurable: true });
}

/** Code that several classes share keeps the help of the first to take it. */
export function withHelp<Code extends object>(code: Code, className: string, name: string): Code {
  return attach(code, topic((width) => methodHelpText(className, name, width)));
}

/** Gives `.help` to the helpers among these globals, to their methods, and to the values that they make. */
export function addHelperHelp(globals: Record<string, unknown>): void {
  for (const path of Object.values(HELPER_GROUPS).flatMap(({ helpers }) => Object.keys(helpers))) {
    const [root, ...rest] = path.split(".");
    if (!Object.hasOwn(globals, root)) continue;
    const helper = rest.reduce((owner, key) => owner[key as never], globals[root] as object);
    const help = topic((width) => helperHelpText(path, width));
    attach(helper, help);
    if (VALUE_CLASSES[path] === path) attach((helper as { prototype: object }).prototype, help);
  }
}
