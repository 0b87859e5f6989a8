// Errors and result objects cross to the sandbox as plain data, and get classes of the same names there.
import * as shellErrors from "../../base/errors.ts";
import { ShellResult } from "../results.ts";
import { type BulkParts, restoreBulkResult, takeBulkResult } from "./bulk-error.ts";

type Fields = Record<string, unknown>;
type Class = new (...args: never[]) => object;

export interface InstanceParts {
  /** The name of the class, then those of its ancestors. */
  lineage: string[];
  fields: Fields;
  /** What getters and unlisted properties held. */
  hidden: Fields;
  /** What some methods without arguments returned. */
  answers: Fields;
  /** The result of a bulk write that has failed. */
  bulk?: BulkParts;
}

const { captureStackTrace } = Error;

/** The driver's methods that scripts call on what they catch. */
const ANSWERED_METHODS: ReadonlySet<string> = new Set(["toJSON", "toString"]);

/** The driver's inner workings, which some of its errors point to. They are large, and may hold credentials. */
const WITHHELD_CLASSES: ReadonlySet<string> = new Set([
  "TopologyDescription",
  "MongoClient",
  "MongoCredentials",
  "ClientSession",
]);

function isWithheld(value: unknown): boolean {
  return typeof value === "function" || WITHHELD_CLASSES.has((value as object | null)?.constructor?.name as string);
}

export function instanceToParts(instance: object): InstanceParts {
  const parts: InstanceParts = { lineage: [], fields: {}, hidden: {}, answers: {} };
  const values = instance as Fields;
  const isTaken = (key: string): boolean => Object.hasOwn(parts.hidden, key) || Object.hasOwn(parts.answers, key);
  for (const [key, { enumerable }] of Object.entries(Object.getOwnPropertyDescriptors(instance))) {
    if (key !== "stack" && !isWithheld(values[key])) (enumerable ? parts.fields : parts.hidden)[key] = values[key];
  }
  for (let level = Object.getPrototypeOf(instance); level !== null && level !== Object.prototype;) {
    parts.lineage.push(level.constructor.name);
    if (level === Error.prototype || level === ShellResult.prototype) break;
    for (const [key, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (get !== undefined && !isWithheld(values[key])) parts.hidden[key] = values[key];
      else if (ANSWERED_METHODS.has(key) && !isTaken(key)) parts.answers[key] = value.call(instance);
    }
    level = Object.getPrototypeOf(level);
  }
  if (instance instanceof Error && !Object.hasOwn(parts.fields, "name")) parts.hidden.name = instance.name;
  if (parts.lineage[0] === "MongoBulkWriteError") parts.bulk = takeBulkResult(parts.fields, parts.hidden);
  return parts;
}

/** Stands for the driver's class of the same name, which the sandbox does not load. */
class MongoError extends Error {
  declare errorLabelSet?: Set<string>;
  declare errorLabels?: string[];

  hasErrorLabel(label: string): boolean {
    return this.errorLabelSet?.has(label) ?? false;
  }

  addErrorLabel(label: string): void {
    this.errorLabels = [...(this.errorLabelSet ??= new Set()).add(label)];
  }
}

/** Scripts store the errors that they catch, and the encoder would refuse this `Set`. So it is stored as `{}`. */
function makeStorable({ errorLabelSet }: MongoError): void {
  if (errorLabelSet !== undefined) Object.defineProperty(errorLabelSet, "toBSON", { value: () => ({}) });
}

const KNOWN_CLASSES: Class[] = [
  ...[Error, TypeError, RangeError, SyntaxError, MongoError, ShellResult],
  ...Object.values(shellErrors).filter((each) => typeof each === "function"),
];
const classes = new Map<string, Class>(KNOWN_CLASSES.map((known) => [known.name, known]));
const madeClasses = new Map<string, Class>();

function classOf([name, ...ancestors]: string[]): Class {
  if (name === undefined) return Object;
  // Two classes may share a name, as the driver's BulkWriteResult and the shell's do.
  const key = [name, ...ancestors].join();
  let found = classes.get(name) ?? madeClasses.get(key);
  if (found === undefined) {
    found = Object.defineProperty(class extends classOf(ancestors) {}, "name", { value: name });
    madeClasses.set(key, found);
  }
  return found;
}

export function instanceFromParts({ lineage, fields, hidden, answers, bulk }: InstanceParts): object {
  if (bulk !== undefined) restoreBulkResult(bulk, fields, hidden);
  const { prototype } = classOf(lineage);
  const instance = Object.setPrototypeOf(
    prototype instanceof Error || prototype === Error.prototype ? new Error() : {},
    prototype,
  );
  const define = (key: string, value: unknown, enumerable: boolean): void => {
    Object.defineProperty(instance, key, { value, enumerable, writable: true, configurable: true });
  };
  for (const [key, value] of Object.entries(hidden)) define(key, value, false);
  for (const [key, value] of Object.entries(answers)) define(key, () => value, false);
  for (const [key, value] of Object.entries(fields)) define(key, value, true);
  if (instance instanceof MongoError) makeStorable(instance);
  // Captured again, since a stack's first line holds the name and the message, which were not set at first.
  if (instance instanceof Error) captureStackTrace(instance);
  return instance;
}

/** Whether a value is a result with nothing but fields, as those of writes are. They cross by a shorter way. */
export function isBareResult(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return Object.getPrototypeOf(prototype) === ShellResult.prototype && Reflect.ownKeys(prototype).length === 1 &&
    Reflect.ownKeys(value).length === Object.keys(value).length;
}

export function bareResult(className: string, fields: Fields): object {
  return Object.assign(new (classOf([className, ShellResult.name]))(), fields);
}

/** An error of the driver's, for a fault that a proxy notices itself. */
export function driverError(name: string, message: string): Error {
  const lineage = [name, "MongoAPIError", "MongoDriverError", "MongoError", "Error"];
  return instanceFromParts({ lineage, fields: {}, hidden: { name, message }, answers: {} }) as Error;
}
