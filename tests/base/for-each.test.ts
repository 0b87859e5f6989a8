import { falseStops } from "../../src/base/for-each.ts";
import { assert } from "../support/assert.ts";

function verdictOn(source) {
  let warns = false;
  const stops = falseStops(new Function(`return ${source}`)(), () => warns = true);
  return stops ? warns ? "warns" : "stops" : "goes on";
}

Deno.test("a false stops forEach, with a warning where it may be an accident, but not where it comes from a stream", () => {
  const cases = {
    "stops": [
      "() => false",
      "() => ++seen < 3",
      "(d) => { if (d.last) return false; return out.write(d) }",
      "(d) => d.ok",
    ],
    "warns": ["(d) => d.paid && ship(d)", "d => ids.delete(d._id)", "async (d) => d.x = d.y && d.z(1)"],
    "goes on": [
      "(d) => out.write(EJSON.stringify(d, { relaxed: false }))",
      "function (d) { return this.out.write(d) }",
    ],
  };
  for (const [verdict, sources] of Object.entries(cases)) {
    for (const source of sources) assert.equal(verdictOn(source), verdict, source);
  }
});
