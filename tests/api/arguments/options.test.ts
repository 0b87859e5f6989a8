import { crudOptions } from "../../../src/api/arguments/options.ts";
import { warnOfNestedSorts } from "../../../src/api/arguments/key-order.ts";
import type { Scope } from "../../../src/api/scope.ts";
import { withWriteConcern } from "../../../src/api/arguments/concerns.ts";
import { assert } from "../../support/assert.ts";

function warningsOf(action: (scope: Scope) => unknown): string[] {
  const warnings: string[] = [];
  const context = { warn: (text: string) => warnings.push(text) };
  const connection = { decoding: {} };
  action({ context, connection, options: (given = {}) => given } as never);
  return warnings;
}

Deno.test("number-like keys draw a warning wherever order matters", () => {
  const keys = { name: 1, 2024: -1 };
  for (const option of ["sort", "hint", "min", "max"]) {
    assert.match(warningsOf((scope) => crudOptions(scope, "find", { [option]: keys }))[0], /"2024".*Map/);
  }
  const nested = [
    [{ $facet: { top: [{ $sort: keys }] } }],
    [{ $setWindowFields: { sortBy: keys } }],
    { $push: { list: { $each: [], $sort: keys } } },
  ];
  for (const value of nested) assert.equal(warningsOf(({ context }) => warnOfNestedSorts(context, value)).length, 1);
});

Deno.test("keys that keep their order draw no warning", () => {
  const safe = [
    { 2024: 1 },
    { a: 1, "007": 1, "1.5": 1, "-1": 1, 4294967295: 1 },
    new Map([["a", 1], ["7", 1]]),
    "a_1",
  ];
  for (const sort of safe) assert.deepEqual(warningsOf((scope) => crudOptions(scope, "find", { sort })), []);
});

Deno.test("options that are no document are not dropped in silence", () => {
  assert.match(warningsOf((scope) => crudOptions(scope, "updateOne", true as never))[0], /updateOne.*boolean/);
});

Deno.test("withWriteConcern folds the short forms, and leaves its argument alone", () => {
  const given = Object.freeze({ w: 2, j: undefined, upsert: true });
  assert.deepEqual(withWriteConcern(given), { upsert: true, writeConcern: { w: 2 } });
  assert.deepEqual(withWriteConcern({ writeConcern: "majority" }), { writeConcern: { w: "majority" } });
  assert.deepEqual(withWriteConcern(undefined), {});
});
