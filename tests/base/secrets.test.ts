import { redactSecrets } from "../../src/base/secrets.ts";
import { assert } from "../support/assert.ts";

Deno.test("nothing is left of a secret that holds another", () => {
  assert.equal(redactSecrets("pass-word, pass", ["pass", "pass-word"]), "<redacted>, <redacted>");
});

Deno.test("a very short secret does not blank out ordinary words", () => {
  assert.equal(redactSecrets("Authentication failed", ["a", "", "ion"]), "Authentication failed");
});
