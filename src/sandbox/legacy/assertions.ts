// The old shell's `assert.eq` and its kin, on top of Node's `assert`.
import process from "node:process";
import { isPlainObject } from "../../base/value-kinds.ts";
import { type AnyFunction, shellFunction } from "../calls/caller.ts";
import { sleep } from "../platform/timers.ts";
import { tojsononeline } from "./tojson.ts";

type Reply = {
  ok?: unknown;
  code?: unknown;
  acknowledged?: unknown;
  writeErrors?: unknown[];
  writeConcernError?: unknown;
};

const nodeAssert = () => process.getBuiltinModule("node:assert");

/** What a script has to say about a failure: text, any other value, or a function that gives one. */
function noteText(note: unknown): string | undefined {
  const said = typeof note === "function" ? note() : note;
  return said === undefined || typeof said === "string" ? said : tojsononeline(said);
}

function check(holds: unknown, fault: () => string, note: unknown): void {
  if (holds) return;
  const said = noteText(note);
  throw new (nodeAssert().AssertionError)({ message: said === undefined ? fault() : `${fault()} : ${said}` });
}

/** Loose, as it was: `1` equals `NumberLong(1)`, and documents are equal if they are written alike. */
export function areEqual(left: unknown, right: unknown): boolean {
  return left == right || tojsononeline(left) === tojsononeline(right);
}

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).sort(([left], [right]) => left < right ? -1 : 1);
  return new Map(entries.map(([key, each]) => [key, withSortedKeys(each)]));
}

function comparison(words: string, holds: (left: never, right: never) => boolean): AnyFunction {
  return (left: never, right: never, note: unknown) =>
    check(holds(left, right), () => `[${tojsononeline(left)}] ${words} [${tojsononeline(right)}]`, note);
}

function worked(reply: Reply | null | undefined): boolean {
  const isAccepted = reply?.ok == 1 || reply?.acknowledged === true;
  return isAccepted && !reply!.writeErrors?.length && reply!.writeConcernError === undefined;
}

function onReply(fault: string, holds: (reply: Reply) => boolean): AnyFunction {
  return (reply: Reply, note: unknown) => {
    check(holds(reply), () => `${fault}: ${tojsononeline(reply)}`, note);
    return reply;
  };
}

const sortedTexts = (list: unknown[]): string[] => list.map(tojsononeline).sort();

const ASSERTIONS: Record<string, AnyFunction> = {
  eq: comparison("is not equal to", areEqual),
  neq: comparison("is equal to", (left, right) => !areEqual(left, right)),
  docEq: comparison("is not equal to", (left, right) => areEqual(withSortedKeys(left), withSortedKeys(right))),
  sameMembers: comparison("has other members than", (left, right) => areEqual(sortedTexts(left), sortedTexts(right))),
  lt: comparison("is not less than", (left, right) => left < right),
  lte: comparison("is greater than", (left, right) => left <= right),
  gt: comparison("is not greater than", (left, right) => left > right),
  gte: comparison("is less than", (left, right) => left >= right),
  contains: comparison("is not in", (item, list: unknown[]) => list.some((each) => areEqual(each, item))),
  between(low: number, value: number, high: number, note: unknown, inclusive = true) {
    const holds = inclusive ? low <= value && value <= high : low < value && value < high;
    check(holds, () => `${value} is not between ${low} and ${high}`, note);
  },
  close(left: number, right: number, note: unknown, places = 4) {
    check(Math.round((left - right) * 10 ** places) === 0, () => `${left} is not ${right} to ${places} places`, note);
  },
  isnull: (value: unknown, note: unknown) => check(value == null, () => `${tojsononeline(value)} is not null`, note),
  commandWorked: onReply("The command failed", worked),
  writeOK: onReply("The write failed", worked),
  commandFailed: onReply("The command worked", (reply) => !worked(reply)),
  commandFailedWithCode(reply: Reply, codes: unknown, note: unknown) {
    const seen = [reply, ...reply?.writeErrors ?? []].map((each) => (each as Reply)?.code);
    const holds = !worked(reply) && [codes].flat().some((code) => seen.includes(code));
    check(holds, () => `The command did not fail with code ${codes}: ${tojsononeline(reply)}`, note);
    return reply;
  },
  /** The old shell's takes the function's arguments, and gives the error; Node's takes what the error must be. */
  throws(action: AnyFunction, ...rest: unknown[]) {
    const isOld = Array.isArray(rest[0]);
    let thrown: unknown;
    const attempt = (): void => {
      try {
        Reflect.apply(action, undefined, isOld ? rest[0] as unknown[] : []);
      } catch (error) {
        throw thrown = error;
      }
    };
    Reflect.apply(nodeAssert().throws, undefined, [
      typeof action === "function" ? attempt : action,
      ...isOld ? [undefined, rest[1]] : rest,
    ]);
    return thrown;
  },
  soon: shellFunction("soon", function* (caller, test: AnyFunction, note: unknown, limitMs = 300_000, pauseMs = 200) {
    const deadline = Date.now() + limitMs;
    while (!(yield caller.invoke(test, []))) {
      check(Date.now() < deadline, () => `${test} did not come true within ${limitMs} ms`, note);
      yield sleep(caller, pauseMs);
    }
  }),
};

/** The global `assert`. The module that `require("assert")` gives stays as it is. */
export function createAssert(): AnyFunction {
  const assert = (value: unknown, note?: unknown): void => {
    if (value) return;
    const message = note instanceof Error ? note : noteText(note ?? "The assertion failed");
    Reflect.apply(nodeAssert().ok, undefined, [value, message]);
  };
  return Object.assign(assert, nodeAssert(), ASSERTIONS);
}
