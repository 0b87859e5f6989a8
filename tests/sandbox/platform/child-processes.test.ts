import { assert } from "../../support/assert.ts";
import { assertChecks, runShell } from "../../support/run.ts";

const env = { LD_LIBRARY_PATH: "/opt/lib" };

Deno.test("a granted program that is not run says why", async (test) => {
  const refused = { name: "NotCapable", message: /LD_LIBRARY_PATH.*unset/ };
  await assertChecks(test, ["--nodb", "--allow-run=echo,/bin/sh,./text"], {
    "spawnSync": ["process.getBuiltinModule('child_process').spawnSync('echo')", refused],
    "with variables of its own": ["child_process.spawnSync('echo', [], { env: { A: '1' } })", refused],
    "execFileSync": ["child_process.execFileSync('echo')", refused],
    "execSync": ["child_process.execSync('echo')", refused],
    "exec": ["await util.promisify(child_process.exec)('echo')", refused],
    "Deno.Command": ["new Deno.Command('echo').outputSync()", refused],
    "the way out": ["delete process.env.LD_LIBRARY_PATH; `${child_process.execSync('echo a')}`.trim()", "a"],
    "a program that fails": ["child_process.execSync('exit 3')", { message: /^Command failed/ }],
    "a file that is no program": ["child_process.spawnSync('./text').error.message", /Cannot start ".\/text"/],
  }, { env, files: { text: "" } });
});

Deno.test("the report of that refusal names both ways out", async () => {
  const { stderr, exit } = await runShell(["--nodb", "--allow-run=echo", "--eval", "child_process.spawn('echo')"], {
    env,
  });
  assert.equal(exit, 1);
  assert.match(stderr, /while LD_LIBRARY_PATH is set.*unset.*--allow-run and no list/);
});
