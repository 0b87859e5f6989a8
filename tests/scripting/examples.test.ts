// Runs the examples of docs/scripting.md as they are written there.
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { runCommand, SHELL } from "../support/run.ts";

const page = Deno.readTextFileSync(new URL("../../docs/scripting.md", import.meta.url));
const blocks = [...page.matchAll(/^```(\w+)\n([^]*?)^```/gm)];
const files = Object.fromEntries(
  blocks.filter(([, kind]) => kind !== "sh").map(([, , code]) => [/^\/\/ (.*)/.exec(code)[1], code]),
);
const [probe, init, migration, exporting] = blocks.filter(([, kind]) => kind === "sh").map(([, , line]) => line);

Deno.test("the examples of the scripting page", async (t) => {
  await using server = await startMongod();
  const run = (line) =>
    runCommand(["bash", "-c", `shell=("$@"); dmsh() { "\${shell[@]}" "$@"; }; ${line}`, "bash", ...SHELL], {
      files,
      env: { URI: server.uri() },
    });
  const prints = async (line, stdout) => assert.deepEqual(await run(line), { stdout, stderr: "", exit: 0 });

  await t.step("the probe", () => prints(probe, "1\n"));
  await t.step("the init script, twice", () => prints(init + init, ""));
  await t.step("the migration, twice", () => prints(migration + migration, "migrated 1\nmigrated 0\n"));
  await t.step(
    "the export",
    () => prints(`${exporting}cat orders.csv`, "_id,customer,total,cents\r\n1,sample,12.5,1250\r\n"),
  );
  await t.step("the probe of a server that is down", async () => {
    await server.kill();
    const { stdout, exit } = await run(probe);
    assert.deepEqual([stdout, exit], ["", 1]);
  });
});
