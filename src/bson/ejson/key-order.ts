// JavaScript lists number-like keys first, so `JSON.parse` and `JSON.stringify` move them. These two keep their places.
import { isNumberLike, remember, storedKeys } from "../../base/stored/form.ts";
import { isPlainObject } from "../../base/value-kinds.ts";

/** Gives what stands for a number, from its key and its text. */
type NumberReader = (key: string, number: number, source: string) => unknown;

/** The start of a key of digits. Inside a string it cannot match, since a quote there follows a backslash. */
const DIGITS_KEY = /[{,]\s*"(?=\d+"\s*:)/g;
/** Put before such a key, it keeps the key in its place. No name of a BSON field has a null byte. */
const PREFIX = "\0digits:";

function withoutPrefixes(object: object): object {
  if (!Object.keys(object).some((key) => key.startsWith(PREFIX))) return object;
  const fields = Object.entries(object).map(([key, field]) => [key.replace(PREFIX, ""), field]);
  return remember(Object.fromEntries(fields), { order: fields.map(([key]) => key) });
}

/** `JSON.parse`, whose objects remember the order of their keys. */
export function parseInOrder(json: string, readNumber?: NumberReader): unknown {
  const hasDigitsKey = json.search(DIGITS_KEY) >= 0;
  // A reviver makes parsing several times slower, and most text needs none.
  if (!hasDigitsKey && readNumber === undefined) return JSON.parse(json);
  // A syntax error must quote the text as it was given.
  if (hasDigitsKey) JSON.parse(json);
  const prefixed = json.replace(DIGITS_KEY, `$&${JSON.stringify(PREFIX).slice(1, -1)}`);
  return JSON.parse(prefixed, (key: string, value: unknown, context?: { source: string }) => {
    if (typeof value === "number") return readNumber ? readNumber(key, value, context!.source) : value;
    return hasDigitsKey && isPlainObject(value) ? withoutPrefixes(value) : value;
  });
}

/** For a replacer of `JSON.stringify`: a Proxy that lists the keys in their stored order, where an object cannot. */
export function listedInOrder(value: unknown): unknown {
  if (!isPlainObject(value) || !isNumberLike(Object.keys(value)[0] ?? "")) return value;
  const keys = new Set([...storedKeys(value), ...Reflect.ownKeys(value)]);
  return new Proxy(value, { ownKeys: () => [...keys] });
}
