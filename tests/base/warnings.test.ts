import { createWarn, DEPRECATION, UNLABELLED } from "../../src/base/warnings.ts";
import { assert } from "../support/assert.ts";

Deno.test("a warning is labelled and shown once, and an event each time with its count", () => {
  const lines: string[] = [];
  const warn = createWarn((line) => lines.push(line));
  for (const cause of ["Slow.", "Gone."]) {
    warn("odd");
    warn("old", DEPRECATION);
    warn("plain", UNLABELLED);
    warn(cause, { countAs: "hang-up" });
  }
  assert.deepEqual(lines, [
    "Warning: odd",
    "DeprecationWarning: old",
    "plain",
    "Warning: Slow.",
    "Warning: Gone. That makes 2 times.",
  ]);
});
