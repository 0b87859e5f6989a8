// The guard rests on Deno's insides. These tests change them, as a later Deno might.
import { assert } from "../../support/assert.ts";
import { runCommand } from "../../support/run.ts";

const GUARD = import.meta.resolve("../../../src/sandbox/modules/require-guard.ts");

const CHANGES = {
  "the loader has no name": "Object.defineProperty(loaders['.mjs'], 'name', { value: '' })",
  "the loader no longer asks node:url": "loaders['.mjs'] = function loadESMFromCJS() {}",
  "compiling takes another way": "Module.prototype._compile = () => {}",
};

function guardAfter(change: string, ...grants: string[]): ReturnType<typeof runCommand> {
  const program = `import Module from "node:module";
    const loaders = Module._extensions;
    ${change};
    (await import("${GUARD}")).guardRequire(() => {});
    console.log("guarded");`;
  return runCommand([Deno.execPath(), "run", "--no-config", ...grants, "main.js"], { files: { "main.js": program } });
}

Deno.test("the require guard fails closed", async (test) => {
  assert.equal((await guardAfter("", "--allow-read")).stdout, "guarded\n");
  for (const [label, change] of Object.entries(CHANGES)) {
    await test.step(label, async () => {
      const { stdout, stderr } = await guardAfter(change, "--allow-read");
      assert.equal(stdout, "");
      assert.match(stderr, /cannot keep require\(\) within a script's grants/);
    });
  }
  await test.step("unless there is nothing to guard", async () => {
    assert.equal((await guardAfter(CHANGES["compiling takes another way"], "-A")).stdout, "guarded\n");
  });
});
