// The standard streams, reached in other ways than by print.
import { assert } from "../../support/assert.ts";
import { runCommand, runShell, SHELL } from "../../support/run.ts";
import { startTerminal } from "../../support/terminal.ts";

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

Deno.test("code that has read the keyboard leaves it to the prompt", async (t) => {
  await using terminal = await startTerminal(["--nodb", "--quiet"]);
  const run = async (code: string, said: string) => {
    await terminal.shows(/>$/);
    await terminal.enter(code);
    await terminal.sees(said);
  };
  const typesEachKey = async () => {
    await terminal.shows(/>$/);
    let typed = "";
    for (const key of "1000+200+30+4") {
      await terminal.type(key);
      typed += key;
      await terminal.shows((screen) => screen.trimEnd().split("\n").at(-1).includes(typed));
    }
    await terminal.press("enter");
    await terminal.sees("1234");
  };
  await t.step("an interface that is left open, and used again", async () => {
    await run("lines = require('readline/promises').createInterface({ input: process.stdin }); 'op' + 'en'", "open");
    await typesEachKey();
    await run("print('na' + 'me'); (await lines.question('')).toUpperCase()", "name");
    await terminal.enter("ann");
    await terminal.sees("ANN");
    await typesEachKey();
  });
  for (const wait of ["await lines.question('')", "lines.close(); for await (const piece of process.stdin);"]) {
    await t.step(`Ctrl+C in ${wait}`, async () => {
      await run(`setTimeout(print, 50, 'go' + 'ing'); ${wait}`, "going");
      await terminal.press("ctrl-c");
      await terminal.sees("MongoshInterruptedError");
      await typesEachKey();
    });
  }
});
