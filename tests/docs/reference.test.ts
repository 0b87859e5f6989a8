import { readdirSync, readFileSync } from "node:fs";
import { REFERENCE_FOLDER, referenceFiles } from "../../scripts/reference.ts";
import { assert } from "../support/assert.ts";

Deno.test("the generated pages of the reference are up to date", () => {
  const files = referenceFiles();
  const advice = "docs/reference/ is stale: run deno task reference";
  const methodPages = readdirSync(new URL("methods/", REFERENCE_FOLDER)).map((name) => `methods/${name}`);
  assert.deepEqual(methodPages.sort(), Object.keys(files).filter((file) => file.startsWith("methods/")).sort(), advice);
  for (const [file, text] of Object.entries(files)) {
    assert.ok(readFileSync(new URL(file, REFERENCE_FOLDER), "utf8").replaceAll("\r\n", "\n") === text, advice);
  }
});
