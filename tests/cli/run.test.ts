// How a run without a prompt starts and ends.
import { assert } from "../support/assert.ts";
import { runShell, spawnShell } from "../support/run.ts";

const piped = (stdin, options = {}, ...flags) => runShell(["--nodb", ...flags], { stdin, ...options });

Deno.test("in a pipe, .exit leaves, also after a line that it could go on with", async () => {
  assert.deepEqual(await piped("1\n.exit\nprint('never')\n"), { stdout: "1\n", stderr: "", exit: 0 });
});

Deno.test("in a pipe, a line that starts with the operator in goes on", async () => {
  assert.equal((await piped("var index = 0\nindex\n  in [5]\nindex\n")).stdout, "true\n0\n");
});

Deno.test("in a pipe, a line that comes too late to go on with its statement is an error", async () => {
  await using shell = await spawnShell(["--nodb"]);
  await shell.write("total = 5\n");
  await shell.prints("5\n");
  await shell.write("  + 3\ntotal * 2\n");
  await shell.closeInput();
  const { stdout, stderr, exit } = await shell.outcome();
  assert.deepEqual([stdout, exit], ["5\n10\n", 1]);
  assert.match(stderr, /Line 2 .* has already run without it/);
});

Deno.test("a script is told of a flag or a setting that has no effect", async () => {
  const { stderr } = await runShell(["--nodb", "--ipv6=false", "--eval", "config.set('maxTimeMS', '5'); 1"]);
  assert.match(stderr, /--ipv6=false has no effect.*\n.*Cannot set option "maxTimeMS"/);
});

Deno.test("in a pipe, leaving hides no earlier error, unless it names a code", async () => {
  for (const [last, code] of [["exit", 1], ["quit();", 1], ["quit(0)", 0]]) {
    const { stdout, exit } = await piped(`missing\n${last}\nprint('never')\n`);
    assert.deepEqual([stdout, exit], ["", code], last);
  }
});

Deno.test("a start-up script that cannot be read is reported, and the shell starts", async () => {
  const files = { "../home/.mongoshrc.js": new Uint8Array([47, 47, 0xe9, 10]) };
  const { stdout, stderr, exit } = await piped("6 * 7\n", { files });
  assert.deepEqual([stdout, exit], ["42\n", 0]);
  assert.match(stderr, /\.mongoshrc\.js:1: line 1 is not valid UTF-8/);
});

Deno.test("--encoding holds for a pipe that starts with a password", async () => {
  const stdin = Uint8Array.from("s\xe9same\nasked.length + 'é'\n", (character) => character.charCodeAt(0));
  const { stdout } = await piped(stdin, {}, "--encoding=latin1", "--shell", "--eval", "var asked = passwordPrompt()");
  assert.equal(stdout, "6é\n");
});

Deno.test("--verbose greets a script, on stderr", async () => {
  const { stdout, stderr } = await runShell(["--nodb", "--verbose", "--eval", "1"]);
  assert.equal(stdout, "1\n");
  assert.match(stderr, /^dmsh \S+, not connected\n$/);
});
