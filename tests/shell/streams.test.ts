// The standard streams, reached in other ways than by print.
import { assert } from "../support/assert.ts";
import { runCommand, runShell, SHELL } from "../support/run.ts";

Deno.test("/dev/stdin, /dev/stdout and /dev/stderr need no grant", async (t) => {
  for (
    const read of [
      "fs.readFileSync('/dev/stdin', 'utf8')",
      "await require('fs/promises').readFile('/dev/fd/0', 'utf8')",
      "(await fs.createReadStream('/dev/stdin', 'utf8').toArray()).join('')",
      "load('/dev/stdin') && `text = '${text}'`",
    ]
  ) {
    await t.step(read, async () => {
      const code = `fs.writeFileSync('/dev/stdout', ${read}); await fs.promises.appendFile('/dev/stderr', 'aside');
        await stream.promises.finished(fs.createWriteStream('/dev/stdout').end('!')); 'still open'`;
      assert.deepEqual(
        await runShell(["--nodb", "--eval", code], { stdin: "text = 'é'" }),
        { stdout: "text = 'é'!still open\n", stderr: "aside", exit: 0 },
      );
    });
  }
});

Deno.test("process.stdout keeps its order, encodings and callbacks", async () => {
  const code = `const out = process.stdout; out.write('a'); out.write('62', 'hex'); out.write(Buffer.from('c'));
    out.cork(); out.write('d'); out.uncork(); await new Promise((resolve) => out.write('é', 'utf8', resolve));
    sleep(-1); Deno.exitCode = 4; 'f'`;
  assert.deepEqual(await runShell(["--nodb", "--eval", code]), { stdout: "abcdéf\n", stderr: "", exit: 4 });
});

Deno.test("a script that writes to process.stdout for ever ends when its reader has gone", async () => {
  for (const chunk of ["'line\\n'", "Buffer.from('line\\n')"]) {
    const shell = [...SHELL, "--nodb", "--eval", `for (;;) process.stdout.write(${chunk})`];
    const outcome = await runCommand(["sh", "-c", '("$@"; echo $? >&2) | head -n 1', "sh", ...shell]);
    assert.deepEqual(outcome, { stdout: "line\n", stderr: "0\n", exit: 0 });
  }
});
