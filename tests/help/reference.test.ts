import { readdirSync, readFileSync } from "node:fs";
import { REFERENCE_FOLDER, referenceFiles } from "../../scripts/reference.ts";
import { assert } from "../support/assert.ts";

Deno.test("the reference is up to date, and its links lead somewhere", () => {
  const files = referenceFiles();
  const advice = "docs/reference/ is stale: run deno task reference";
  assert.deepEqual(readdirSync(REFERENCE_FOLDER).sort(), Object.keys(files).sort(), advice);
  for (const [file, text] of Object.entries(files)) {
    assert.ok(readFileSync(new URL(file, REFERENCE_FOLDER), "utf8").replaceAll("\r\n", "\n") === text, advice);
    for (const [, target] of text.matchAll(/\]\((.+?\.md)\)/g)) {
      assert.ok(target in files, `${file} links to ${target}`);
    }
  }
});
