import { assert } from "../support/assert.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startTerminal } from "../support/terminal.ts";
import { SHELL } from "../support/workspace.ts";
import { COLORS, startSession } from "./session.ts";

const SPINNER = /[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏] \d+\.\d s/;
/** Shows the file, and replaces it with a line that it reads from the terminal. */
const EDITOR = 'echo "editing $1: $(cat "$2")"; read -r line; [ "$line" != fail ] && printf "%s\\n" "$line" > "$2"';
const PAGER = 'echo "paging $(wc -l | tr -d " ") lines"; read -r key < /dev/tty; [ "$key" = q ]';

Deno.test("the prompt shares the terminal", async (t) => {
  await using tools = await scratchFolder({ "my editor.sh": EDITOR, "pager.sh": PAGER, "outside.txt": "granted text" });
  const env = { EDITOR: `sh "${tools.join("my editor.sh")}" '$HOME;'`, PAGER: `sh ${tools.join("pager.sh")}` };
  await using shell = await startSession(["--nodb", "--quiet"], { env });
  const step = (name, body) => t.step(name, () => shell.reset().then(body));
  async function edit(keys, shown, saved) {
    await shell.type(keys);
    await shell.shows((screen) => screen.endsWith(`editing $HOME;: ${shown}`.trimEnd()));
    await shell.untilPrompt(() => shell.enter(saved));
  }

  await step("edit opens a variable, a statement, the last text or the input", async () => {
    await shell.run("var twice = (n) => n * 2, word = 'a\"b'; process.env.EDITOR = 'false'");
    await edit("edit twice\r", "(n) => n * 2", "(n) => n + n + 1");
    await shell.shows(/> twice = \(n\) => n \+ n \+ 1$/);
    await shell.untilPrompt(() => shell.press("enter"));
    assert.equal(await shell.run("twice(2)"), "5");
    await edit("edit word\r", '"a\\"b"', "fail");
    await shell.shows(/The editor ended with code 1.*\n?.*\n>$/);
    await edit("edit print(1)\r", "print(1)", "print(2)");
    await shell.reset();
    await edit("edit\r", "print(2)", "print(3)");
    await edit(" + 1\x18\x05", "print(3) + 1", "print(4)");
    await shell.shows(/> print\(4\)$/);
  });

  await step("a result is coloured, and goes to the pager only if it is taller than the screen", async () => {
    assert.equal(await shell.run("({ n: 10 + 1 })"), "{ n: 11 }");
    assert.equal(shell.colorOf("11"), COLORS.yellow);
    await shell.enter("'x'.repeat(100 * 24)");
    await shell.shows("paging 1 lines");
    await shell.untilPrompt(() => shell.enter("q"));
    assert.equal(await shell.run("'a\\nb'"), "a\nb");
  });

  await step("a result is not lost with a pager that fails", async () => {
    await shell.enter("'row\\n'.repeat(30) + 'last' + 'row'");
    await shell.shows("paging 31 lines");
    await shell.untilPrompt(() => shell.enter("fail"));
    await shell.shows(/\nrow\nlastrow\n>$/);
  });

  await step("the spinner makes way for output, and the time is told", async () => {
    await shell.enter(
      "sleep(1500); print('one'); sleep(400); process.stdout.write('tw'); sleep(300); print('o'); sleep(1e6)",
    );
    await shell.shows(new RegExp(`\\none\\ntwo\\n${SPINNER.source}$`));
    await shell.untilPrompt(() => shell.press("ctrl-c"));
    await shell.shows(/\none\ntwo\nStopping execution\.\.\.\nMongoshInterruptedError.*\nTook \d+\.\d s\n>$/);
    assert.doesNotMatch(shell.screen(), SPINNER);
  });

  await step("the spinner leaves questions alone, Deno's too", async () => {
    await shell.enter(
      `sleep(1200); print(passwordPrompt().length); fs.readFileSync("${tools.join("outside.txt")}", "utf8")`,
    );
    await shell.shows(/\nEnter password:$/);
    await shell.enter("abcde");
    await shell.shows("Allow?");
    // Long enough for the spinner to have been drawn, if it were going to be.
    await new Promise((resolve) => setTimeout(resolve, 400));
    assert.match(shell.screen(), /\nEnter password:\n5\n┏[^]*Allow\?[^]*>$/);
    assert.doesNotMatch(shell.screen(), SPINNER);
    await shell.untilPrompt(() => shell.enter("y"));
    await shell.shows(/\ngranted text\n/);
  });

  await step("Ctrl+C at Deno's question says what it waits for", async () => {
    await shell.enter(`fs.readFileSync("${tools.join("pager.sh")}")`);
    await shell.shows("Allow?");
    await new Promise((resolve) => setTimeout(resolve, 1000));
    await shell.press("ctrl-c");
    await shell.shows((screen) => screen.replace(/\s/g, "").endsWith("PressEntertostop."));
    await shell.untilPrompt(() => shell.enter());
  });

  await step("keys do not move the frame of every(), and what follows Ctrl+C is run", async () => {
    await shell.enter("var round = 0; every(0.2, () => `round ${++round}`)");
    await shell.shows(/round ([3-9]|\d\d)$/);
    await shell.type("stray\r\r");
    const next = Number(/round (\d+)$/m.exec(shell.screen())[1]) + 4;
    const screen = await shell.shows((screen) => Number(/round (\d+)$/.exec(screen)?.[1]) >= next);
    assert.match(screen, /^> var.*\nEvery 0.2 s.*\n\nround \d+$/);
    await shell.type("\x036 * 7\r");
    await shell.shows(/\nStopping execution[^]*\n42\n>$/);
  });

  await step("what was typed ahead is no answer to a question, and is not lost", async () => {
    await shell.type("config.set('editor', 'unknown-program')\r'y'.length\r");
    await shell.shows(/\[y\/N\]$/);
    await shell.enter("n");
    await shell.shows(/\[y\/N\] n\n[^]*> 'y'\.length\n1\n>$/);
    assert.equal(await shell.run("config.get('editor')"), "null");
  });

  await step("the user's prompt overrides ours, and a faulty one does not end the shell", async () => {
    await shell.run("var count = 0; prompt = () => `#${++count}\\n\\x1b[31m漢\\x1b[0m> `");
    await shell.run("1");
    await shell.shows(/#1\n漢> 1\n1\n#2\n漢>$/);
    assert.equal(shell.cursor().column, 4);
    await shell.run("prompt = 'fixed$ '");
    await shell.shows(/\nfixed\$$/);
    await shell.run("void (prompt = () => missing)");
    await shell.shows(/Warning: your prompt failed. ReferenceError: missing is not defined\n>$/);
  });
});

Deno.test("the terminal is restored after a signal, and with NO_COLOR nothing is coloured", async () => {
  const script = 'before=$(stty -g); trap : TERM; "$@"; [ "$before" = "$(stty -g)" ] && echo restored';
  const options = { command: ["sh", "-c", script, "sh", ...SHELL], env: { NO_COLOR: "1" } };
  await using shell = await startSession(["--nodb"], options);
  assert.equal(await shell.run("[1, 'a']"), "[ 1, 'a' ]");
  await shell.type("[1");
  await shell.shows(/> \[1$/);
  await shell.kill("SIGTERM");
  await shell.shows(/\nrestored$/);
  assert.ok(!shell.emulator.modes.bracketedPasteMode);
  // deno-lint-ignore no-control-regex
  assert.doesNotMatch(shell.raw(), /\x1b\[[\d;]*m/);
});

Deno.test("a program that sends whole lines reads clean output, and can end the shell at any time", async () => {
  await using tools = await scratchFolder({ "outside.txt": "" });
  await using shell = await startTerminal(["--nodb", "--quiet"], { env: { NO_COLOR: "1" } });
  await shell.sees("> ");
  await shell.type("'first'\n'fire'\rMath.LOG10\t\r");
  assert.equal(await shell.sees(/\d{9}\n> /), `'first'\nfirst\n> 'fire'\nfire\n> Math.LOG10E\n${Math.LOG10E}\n> `);
  for (const entry of ["Math.LOG10E", "'fire'", "'first'"]) {
    await shell.press("up");
    await shell.sees(entry);
  }
  await shell.enter(`\x15fs.readFileSync("${tools.join("outside.txt")}")`);
  await shell.sees("Allow?");
  // By then the spinner is due, and a write would block.
  await new Promise((resolve) => setTimeout(resolve, 1200));
  await shell.kill("SIGTERM");
  assert.equal(await shell.exited, 143);
});

Deno.test("a dumb terminal gets no escape codes", async () => {
  await using shell = await startTerminal(["--nodb", "--quiet"], { env: { TERM: "dumb" } });
  await shell.sees("> ");
  await shell.type("dropped\x03[1,\r22\x7f]\r.length\r");
  await shell.shows(/^> dropped\n> \[1,\n\| 2\]\n\| \.length\n2\n(Took .*\n)?>$/);
  await shell.enter("cls");
  await shell.shows(/^> dropped\n[^]*\n> cls\n(Took .*\n)?>$/);
  await shell.press("ctrl-d");
  assert.equal(await shell.exited, 0);
  // Before the prompt, Deno clears its own progress line.
  assert.ok(!shell.raw().split("> ").slice(1).join().includes("\x1b"));
});

Deno.test("with stdout redirected, the file gets results only", async () => {
  await using shell = await startSession(["--nodb"], { command: ["sh", "-c", '"$@" > out', "sh", ...SHELL] });
  await shell.run("({ a: 1 })");
  await shell.press("ctrl-d");
  assert.equal(await shell.exited, 0);
  assert.equal(Deno.readTextFileSync(`${shell.cwd}/out`), "{ a: 1 }\n");
});

// As after `su`. The keys and the output then share one open file, and so its blocking mode.
Deno.test(
  "a terminal that cannot be opened anew works, and is left blocking",
  { ignore: Deno.build.os !== "linux" },
  async () => {
    const asUser = Deno.uid() === 0 ? "setpriv --bounding-set -dac_override,-dac_read_search" : "";
    const script = `chmod 0 "$(tty)"; ${asUser} "$@"; grep flags /proc/self/fdinfo/0`;
    await using tools = await scratchFolder({ "editor.sh": EDITOR });
    const env = { EDITOR: `sh "${tools.join("editor.sh")}" it` };
    await using shell = await startSession(["--nodb", "--quiet"], {
      command: ["sh", "-c", script, "sh", ...SHELL],
      env,
    });
    assert.equal(await shell.run("6 * 7"), "42");
    await shell.enter("edit");
    await shell.shows("editing it:");
    await shell.untilPrompt(() => shell.enter("exit"));
    await shell.shows(/> exit$/);
    await shell.press("enter");
    const [, flags] = /flags:\s+(\d+)/.exec(await shell.shows(/flags:\s+\d+/));
    assert.equal(parseInt(flags, 8) & 0o4000, 0);
  },
);
