import { assert } from "../support/assert.ts";
import { runCommand } from "../support/run.ts";

// In a process of their own, because tests that run side by side share one environment.
async function foldersWith(env) {
  const module = import.meta.resolve("../../src/base/folders.ts");
  const code = `import * as f from "${module}";
    console.log(JSON.stringify([f.homeFolder(), f.dataFolder(), f.configFolder(), f.cacheFolder()]))`;
  return JSON.parse((await runCommand([Deno.execPath(), "eval", code], { env })).stdout);
}

Deno.test("user folders follow XDG, and ignore a relative path", { ignore: Deno.build.os !== "linux" }, async () => {
  assert.deepEqual(
    await foldersWith({ HOME: "/h", XDG_CONFIG_HOME: "/c", XDG_CACHE_HOME: "relative" }),
    ["/h", "/h/.local/share/dmsh", "/c/dmsh", "/h/.cache/dmsh"],
  );
});

Deno.test("without a home, only the folders that are named exist", async () => {
  assert.deepEqual(await foldersWith({ HOME: undefined, XDG_DATA_HOME: "/d" }), [null, "/d/dmsh", null, null]);
});
