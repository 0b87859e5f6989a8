import { checkCollectionName, checkDatabaseName } from "../../src/protocol/names.ts";
import { assert } from "../support/assert.ts";

Deno.test("a name that the server would refuse is refused with the rule that it breaks", () => {
  for (const name of ["", " ", "a.b", "a b", "a/b", "a$"]) {
    assert.throws(() => checkDatabaseName(name), { name: "MongoshInvalidInputError", message: /has no space/ }, name);
  }
  for (const name of ["", "a$", "a\0"]) assert.throws(() => checkCollectionName(name), /has no \$/, name);
  assert.throws(() => checkDatabaseName(1), /is a string, not number/);
  assert.throws(() => checkCollectionName(undefined), /is a string, not undefined/);
  assert.doesNotThrow(() => [checkDatabaseName("$external"), checkCollectionName("a.b c")]);
});
