// "Did you mean", for an error that comes of a misspelt name.
import { SHELL_OBJECTS } from "../../catalog/methods/shell.ts";
import { classEntry, METHOD_TABLE, methodEntry } from "../../catalog/methods/table.ts";
import { membersOf, peek, UNKNOWN } from "../members.ts";
import { ApiProxy } from "../proxies/api-proxy.ts";
import type { SourceLine } from "./stack.ts";

const MOST_SUGGESTIONS = 3;
const LONGEST_NAME = 64;
const CALL = "(...)";

/** For a class, where else a method that it lacks is most likely to be, and how to get there. */
const NEIGHBOURS: Record<string, [className: string, owner: string, path: string][]> = {
  Database: [["Collection", "a collection", "db.orders"], ["Mongo", "the connection", "db.getMongo()"]],
  Collection: [["Cursor", "a cursor", "db.orders.find()"], ["Database", "the database", "db"]],
};

/** How many letters must be added, dropped, changed or swapped with a neighbour. */
function distance(one: string, other: string): number {
  const rows = [Array.from({ length: other.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= one.length; row++) {
    const [costs, above] = [rows[row] = [row], rows[row - 1]];
    for (let column = 1; column <= other.length; column++) {
      const isSwap = row > 1 && one[row - 1] === other[column - 2] && one[row - 2] === other[column - 1];
      costs[column] = Math.min(
        above[column] + 1,
        costs[column - 1] + 1,
        above[column - 1] + Number(one[row - 1] !== other[column - 1]),
        isSwap ? rows[row - 2][column - 2] + 1 : Infinity,
      );
    }
  }
  return rows[one.length][other.length];
}

/** The names that are nearest to the word, if any is near enough for its length. */
function closest(word: string, names: Iterable<string>): string[] {
  if (word.length > LONGEST_NAME) return [];
  let limit = word.length < 3 ? 0 : word.length < 6 ? 1 : word.length < 14 ? 2 : 3;
  let found: string[] = [];
  for (const name of new Set(names)) {
    if (name === word || Math.abs(name.length - word.length) > limit || !/^[\p{L}\p{N}_$]+$/u.test(name)) continue;
    const cost = distance(word.toLowerCase(), name.toLowerCase());
    if (cost < limit) [limit, found] = [cost, []];
    if (cost === limit) found.push(name);
  }
  return found.slice(0, MOST_SUGGESTIONS);
}

function question(names: string[]): string | undefined {
  return names.length > 0 ? `Hint: did you mean ${names.join(" or ")}?` : undefined;
}

function methodNames(className: string): string[] {
  const methods = Object.entries(classEntry(className)?.methods ?? {});
  return [...methods.filter(([, { deprecated }]) => !deprecated).map(([name]) => name), "help"];
}

/** What the names before the last dot lead to: one of the table's classes, or a value. */
function ownerOf(links: string[]): { className?: string; value: unknown } {
  let value: unknown = globalThis;
  let className: string | undefined;
  for (const link of links) {
    const name = link.replace(CALL, "");
    if (link !== name) {
      const returns = methodEntry(value === globalThis ? "ShellApi" : className ?? "", name)?.returns;
      [value, className] = [UNKNOWN, returns === "this" ? className : returns];
    } else if (className !== undefined) {
      [value, className] = [UNKNOWN, className === "Database" || className === "Collection" ? "Collection" : undefined];
    } else {
      const isDb = value === globalThis && name === "db";
      value = peek(value, name);
      className = isDb ? SHELL_OBJECTS.db : ApiProxy.is(value) ? ApiProxy.referenceOf(value).className : undefined;
    }
  }
  return { className, value };
}

function methodHint(callee: string): string | undefined {
  const links = callee.replaceAll("?.", ".").split(/(?<!\(\.{0,2})\.(?!\.)/);
  const name = links.pop()!;
  if (links.length === 0 || /^[({]/.test(callee)) return undefined;
  const { className, value } = ownerOf(links);
  const neighbour = NEIGHBOURS[className ?? ""]?.find(([each]) => methodEntry(each, name) !== undefined);
  if (neighbour) return `Hint: ${name}() is a method of ${neighbour[1]}, as in ${neighbour[2]}.${name}().`;
  let names: string[];
  if (className !== undefined) names = methodNames(className);
  else if (value !== UNKNOWN) {
    names = Object.entries(membersOf(value)).filter(([, { type }]) => type === "function").map(([each]) => each);
  } else {
    // A local variable cannot be looked at, so it may be any of the shell's objects.
    names = Object.keys(METHOD_TABLE).flatMap(methodNames);
    if (names.includes(name)) return undefined;
  }
  return question(closest(name, names).map((each) => `${each}()`));
}

function globalHint(name: string): string | undefined {
  const all = Object.keys(membersOf(globalThis));
  // Between short names, one letter is no sign of a slip.
  const names = name.length > 3 ? all : all.filter((each) => each.toLowerCase() === name.toLowerCase());
  const keywords = ["true", "false", "null", "undefined"];
  return question(closest(name, [...names, ...keywords]));
}

/** For a syntax error at the second word of a line, as in `shw dbs` or `help find`. */
function commandHint({ text, column }: SourceLine): string | undefined {
  const [start, word, argument] = /^\s*([a-z]+)\s+(?=([\w$-][\w$.-]*))/i.exec(text) ?? [];
  if (start?.length !== column - 1) return undefined;
  if (word !== "help") return question(closest(word, ["use", "show"]).map((command) => `${command} ${argument}`));
  const isObject = Object.hasOwn(SHELL_OBJECTS, argument.split(".")[0]);
  return question([`help(${isObject ? argument : JSON.stringify(argument)})`]);
}

/** For an error within `db.order-log.find(` or `db.2024.find(`, where JavaScript sees a subtraction or a number. */
function collectionHint({ text, column }: SourceLine): string | undefined {
  const near = text.slice(Math.max(0, column - LONGEST_NAME), column + LONGEST_NAME);
  const at = Math.min(column, LONGEST_NAME) - 1;
  const call = near.matchAll(/\bdb\.([\w.-]+)\.\w+\(/g)
    .find(({ index, 0: whole, 1: name }) => index < at && at < index + whole.length && /-|(?:^|\.)\d/.test(name));
  return call && question([`db.getCollection("${call[1]}")`]);
}

/** For an error that is best explained by the line that it is in. */
export function lineHint({ name }: Error, location: SourceLine): string | undefined {
  if (!["SyntaxError", "ReferenceError", "TypeError"].includes(name)) return undefined;
  return collectionHint(location) ?? (name === "SyntaxError" ? commandHint(location) : undefined);
}

export function spellingHint({ name, message }: Error): string | undefined {
  const callee = name === "TypeError" ? /^(\S+) is not a function(?: or its|$)/.exec(message)?.[1] : undefined;
  if (callee !== undefined) return methodHint(callee);
  const global = name === "ReferenceError" ? /^(\S+) is not defined$/.exec(message)?.[1] : undefined;
  if (global !== undefined) return globalHint(global);
  const [, topic, topics] = /"(\w+)" is not a topic of show\. The topics are: (.*)/.exec(message) ?? [];
  return topic && question(closest(topic, topics.split(", ")).map((each) => `show ${each}`));
}
