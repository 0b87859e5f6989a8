// Splits the command line into flags and values. It is the only user of node:util's parseArgs.
import { parseArgs } from "node:util";
import { MongoshUnimplementedError } from "../../base/errors.ts";
import { FLAGS } from "./catalog.ts";

/** One flag, or with no `name` one positional argument. */
export interface Argument {
  name?: string;
  value?: string;
  /** The position of the command-line argument that ends with the value. */
  index: number;
}

/** `--deepInspect` and `--deep-inspect` are the same flag. */
const plain = (name: string): string => name.replaceAll("-", "").toLowerCase();

const NAMES = new Map<string, string>();
const SHORT_FLAGS: Record<string, { type: "string" | "boolean"; short: string }> = {};
for (const [name, { formerly, short, takes }] of Object.entries(FLAGS)) {
  NAMES.set(plain(name), name);
  if (formerly) NAMES.set(plain(formerly), name);
  if (short) SHORT_FLAGS[name] = { type: takes === "value" || takes === "values" ? "string" : "boolean", short };
}

/** mongosh reports faults of the command line with this class and code. */
export function usageError(message: string): Error {
  return new MongoshUnimplementedError(message, "COMMON-10001");
}

/** Splits the command line into known flags with their values, and positional arguments. */
export function readArguments(args: string[]): Argument[] {
  const read: Argument[] = [];
  for (let index = 0; index < args.length; index++) {
    if (args[index] === "--") {
      return [...read, ...args.slice(index + 1).map((value, offset) => ({ value, index: index + 1 + offset }))];
    }
    if (!args[index].startsWith("-") || args[index] === "-") {
      read.push({ value: args[index], index });
      continue;
    }
    for (const flag of flagsIn(args[index])) {
      const name = flag.name ?? unknownFlag(flag.written);
      const value = flag.value ?? (takesNext(name, args[index + 1]) ? args[++index] : undefined);
      read.push({ name, value, index });
    }
  }
  return read;
}

/** One argument at a time, since parseArgs has no optional values: it would take `--quiet` as the value of `-p`. */
function flagsIn(arg: string): { name?: string; written: string; value?: string }[] {
  const { tokens } = parseArgs({ args: [arg], options: SHORT_FLAGS, strict: false, tokens: true });
  return tokens.map((token) => {
    if (token.kind !== "option") return { written: arg };
    const written = token.rawName;
    const negated = written.startsWith("--no-") ? NAMES.get(plain(written.slice(5))) : undefined;
    if (negated && FLAGS[negated].takes === "switch" && token.value === undefined) {
      return { name: negated, written, value: "false" };
    }
    const value = written.startsWith("--") ? token.value : token.value?.replace(/^=/, "");
    return { name: NAMES.get(plain(token.name)), written, value };
  });
}

function takesNext(name: string, next: string | undefined): boolean {
  if (next === undefined) return false;
  const { takes, choices, secret } = FLAGS[name];
  if (takes === "switch") return next === "true" || next === "false";
  if (takes === "optional value") return choices?.includes(next) ?? false;
  // A value may start with a dash, as in `--eval -1`, unless it is plainly a flag.
  if (next === "--") return false;
  const couldBeFlag = secret ? /^(--.|-[a-zA-Z]$)/.test(next) : /^-./.test(next) && !/^-\w+[^\w=]/.test(next);
  return !couldBeFlag || flagsIn(next)[0].name === undefined;
}

function unknownFlag(written: string): never {
  const start = plain(written);
  const similar = start.length < 3 ? [] : Object.keys(FLAGS).filter((name) => plain(name).startsWith(start));
  const hint = similar.length > 0 ? `Did you mean --${similar.join(" or --")}?` : "dmsh --help lists the flags.";
  throw usageError(`Cannot read the command line: unrecognized option: ${written}. ${hint}`);
}
