import { requireRecentDeno } from "../../../src/base/deno/version.ts";
import { assert } from "../../support/assert.ts";

Deno.test("a Deno that is too old is refused, with both versions", () => {
  for (const version of ["1.46.3", "2.5.7", "2.8.10", "2.9.3"]) {
    assert.throws(() => requireRecentDeno(version), { message: RegExp(`Deno 2.9.4 or newer, and this is ${version}`) });
  }
  for (const version of ["2.9.4", "2.9.10", "2.10.0", "3.0.0-rc.1", "2.9.6+1a2b3c4"]) {
    assert.doesNotThrow(() => requireRecentDeno(version));
  }
});
