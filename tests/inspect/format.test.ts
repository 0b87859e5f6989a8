import { inspect } from "node:util";
import * as bson from "bson";
import { installBsonPrinting } from "../../src/inspect/bson-text.ts";
import { withShellDates } from "../../src/inspect/dates.ts";
import { formatConsole, formatExpanded, formatValue } from "../../src/inspect/format.ts";
import { PlainPrinter } from "../../src/inspect/plain/printer.ts";
import { randomValues } from "../bson/random-values.ts";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";

installBsonPrinting(bson);
const STYLE = { depth: 2, compact: 3, colors: false };

class Result {
  constructor(value) {
    this.value = value;
  }
}

const WRAPPERS = [
  (value) => value,
  (value) => [new Result(value)],
  (value) => ({ set: new Set([value]), empty: new Map() }),
  (value) => new Map([["key", value], [value, 1]]),
];

Deno.test("the fast printer gives the text of util.inspect", () => {
  const random = seededRandom(6);
  const { value } = randomValues(random);
  let printed = 0;
  for (let round = 0; round < 1200; round++) {
    const sample = random.pick(WRAPPERS)(value(5));
    const options = {
      depth: random.pick([0, 2, 6, Infinity]),
      compact: random.pick([3, 3, 3, 1, 0, 10, false]),
      colors: random.chance(0.3),
      breakLength: random.pick([80, 80, 30, 200, Infinity]),
      maxArrayLength: random.pick([100, 100, 7, 2, Infinity]),
      maxStringLength: random.pick([10_000, 20]),
    };
    const shellDates = random.chance(0.5);
    const text = new PlainPrinter({ ...options, shellDates }).print(sample);
    // Deno drops half of a pair that the limit has cut; Node shows it.
    if (text === undefined || text.includes("\\ud83d")) continue;
    printed++;
    assert.equal(text, shellDates ? withShellDates(() => inspect(sample, options)) : inspect(sample, options));
  }
  assert.ok(printed > 1000, `only ${printed} took the fast path`);
});

Deno.test("unusual values print as util.inspect prints them", () => {
  const cycle = { list: [] };
  cycle.list.push(cycle);
  const fail = () => assert.fail("printing ran the user's code");
  const values = [
    cycle,
    Object.defineProperty({}, "lazy", { get: fail, enumerable: true }),
    Object.assign(new Array(3), { 1: "a" }),
    Object.assign(new Array(2), { 0: "a", extra: 1 }),
    { [Symbol("key")]: 1, method() {} },
    Object.create(null),
    new (class Point {
      x = 1;
    })(),
    new Proxy({ a: 1 }, { get: (target, key) => typeof key === "symbol" ? undefined : target[key] }),
    [{ [inspect.custom]: () => "mine" }],
    JSON.parse('{"__proto__":1,"_bsontype":"Long"}'),
    Array(30).fill("日本"),
    [5n, undefined, Symbol("s")],
  ];
  for (const value of values) assert.equal(formatValue(value, STYLE), inspect(value));
});

Deno.test("the shell's own ways: bare strings, no undefined, ISODate, and no % formats", () => {
  const date = new Date(0);
  const text = "ISODate('1970-01-01T00:00:00.000Z')";
  assert.equal(formatConsole(["%s", undefined, date, new Set([date])], STYLE), `%s  ${text} Set(1) { ${text} }`);
  assert.equal(inspect(date), "1970-01-01T00:00:00.000Z");
  assert.equal(formatValue([new Date(NaN), [[[1]]]], STYLE), "[ Invalid Date, [ [ [Array] ] ] ]");
});

Deno.test("escapes and limits are Node's, where Deno's differ", () => {
  assert.equal(formatValue(["\x1b\x7f", "\udc00😀"], STYLE), String.raw`[ '\x1B\x7F', '\udc00😀' ]`);
  assert.equal(formatValue(["'\"${"], STYLE), "[ '\\'\"${' ]");
  assert.match(formatValue(new Set(Array(103).keys()), STYLE), /99,\n {2}\.\.\. 3 more items\n}$/);
});

Deno.test("printjson puts each entry on a line, and leaves nothing out", () => {
  assert.equal(formatExpanded({ a: [1], b: {} }, { ...STYLE, depth: 0 }), "{\n  a: [\n    1\n  ],\n  b: {}\n}");
  assert.doesNotMatch(formatExpanded([Array(101).fill(0), "x".repeat(10_001)], STYLE), /more/);
});
