import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";
import { COLORS, startSession } from "./session.ts";

Deno.test("editing at the prompt", async (t) => {
  await using shell = await startSession(["--nodb", "--quiet"]);
  const step = (name, body) => t.step(name, () => shell.reset().then(body));
  const enter = () => shell.untilPrompt(() => shell.press("enter"));
  /** Types lines as a person does: each after the last has been answered. */
  async function typeLines(...lines) {
    for (const line of lines) {
      const { row } = shell.cursor();
      await shell.enter(line);
      await shell.until("a new row", () => shell.cursor().row > row);
    }
  }

  await step("several lines are indented, edited and recalled as one entry", async () => {
    await typeLines("[1, 2].map((n) => {", "return n * 2");
    await shell.type("})");
    await shell.showsOnly("> [1, 2].map((n) => {", "|   return n * 2", "| })");
    await enter();
    await shell.shows("[ 2, 4 ]");
    await shell.press("ctrl-l", "up", "up", "end", "backspace");
    await shell.type("5");
    await enter();
    await shell.showsOnly("> [1, 2].map((n) => {", "|   return n * 5", "| })", "[ 5, 10 ]", ">");
  });

  await step("a marked paste is one input, and waits for Enter", async () => {
    await shell.paste("var pasted = [3, 4]\npasted\n\t.map(String)\n\t.join('\t')\n");
    await shell.showsOnly("> var pasted = [3, 4]", "| pasted", "|     .map(String)", "|     .join('    ')", "|");
    await enter();
    assert.equal(await shell.run("JSON.stringify(_)"), '"3\\t4"');
  });

  await step("a paste without marks keeps its tabs and its chain", async () => {
    await shell.untilPrompt(() => shell.type("[5,\t6]\r\n\t.map((n) => {\r\n\t\treturn -n\r\n\t})\r\n\t.at(1)\r\n"));
    const rows = ["> [5,    6]", "|     .map((n) => {", "|         return -n", "|     })", "|     .at(1)"];
    await shell.showsOnly(...rows, "-6", ">");
    await shell.press("ctrl-l", "up");
    await shell.showsOnly(...rows);
  });

  await step("a long paste without marks is one input", async () => {
    await shell.untilPrompt(() => shell.type(`[\r${"{ name: 'é' },\r".repeat(2000)}].length\r`));
    await shell.shows(/\n2000\n>$/);
  });

  await step("a pasted escape code is shown, and does not act", async () => {
    await shell.paste("'\x1b[2J\x07'");
    await shell.showsOnly("> '\\x1B[2J\\x07'");
  });

  await step("what is typed while code runs is run after it", async () => {
    await shell.enter("print('busy'); sleep(400)");
    await shell.shows(/^busy$/m);
    await shell.type("40 + 1\r40 + 2\rhalf");
    await shell.shows(/> 40 \+ 1\n41\n> 40 \+ 2\n42\n> half$/);
  });

  await step("code has colours as it is typed", async () => {
    await shell.type("const x = f({ $gt: 12, s: 'ab' }, /re/) // note");
    await shell.shows("note");
    const colors = ["const", "x =", "f(", "$gt", "12", "'ab", "/re/", "// note"].map(shell.colorOf);
    const { magenta, none, cyan, yellow, green, red, gray } = COLORS;
    assert.deepEqual(colors, [magenta, none, cyan, magenta, yellow, green, red, gray]);
  });

  await step("the Emacs keys", async () => {
    const cases = [
      [["ctrl-a", "alt-f", "ctrl-k"], "one", 3],
      [["ctrl-w", "ctrl-w", "ctrl-a", "ctrl-y"], "two threeone", 9],
      [["alt-b", "ctrl-u"], "three", 0],
      [["ctrl-b", "ctrl-b", "ctrl-t"], "one two there", 12],
      [["home", "alt-d", "ctrl-d", "ctrl-f", "delete"], "to three", 1],
      [["ctrl-left", "alt-backspace", "alt-u"], "one THREE", 9],
      [["ctrl-u", "ctrl-_", "ctrl-a", "alt-c", "ctrl-e"], "One two three", 13],
    ];
    for (const [keys, text, column] of cases) {
      await shell.type("one two three");
      await shell.press(...keys);
      await shell.until(`${keys}`, () => shell.screen() === `> ${text}` && shell.cursor().column === column + 2);
      await shell.press("ctrl-e", "ctrl-u");
      await shell.showsOnly(">");
    }
  });

  await step("Ctrl+R searches, and Up looks for what has been typed", async () => {
    for (const line of ["'apple pie'", "'pear'", "'apple tart'"]) await shell.run(line);
    await shell.press("ctrl-l", "ctrl-r");
    await shell.type("app");
    await shell.showsOnly("(reverse-i-search) 'app': 'apple tart'");
    await shell.press("ctrl-r");
    await shell.showsOnly("(reverse-i-search) 'app': 'apple pie'");
    await shell.type("z");
    await shell.shows("(failed reverse-i-search) 'appz'");
    await shell.press("backspace", "ctrl-r");
    await enter();
    await shell.showsOnly("> 'apple pie'", "apple pie", ">");
    await shell.type("'pe");
    await shell.press("ctrl-l", "up");
    await shell.until("the entry", () => shell.screen() === "> 'pear'" && shell.cursor().column === 8);
    await shell.press("ctrl-r", "ctrl-r", "ctrl-g", "down");
    await shell.until("the draft", () => shell.cursor().column === 5);
  });

  await step("a second Ctrl+R takes up the last search, and Up goes on from what it found", async () => {
    for (const line of ["'before'", "'sought'", "'after'"]) await shell.run(line);
    await shell.press("ctrl-l", "ctrl-r");
    await shell.type("oug");
    await shell.shows("'oug': 'sought'");
    await shell.reset();
    await shell.press("ctrl-r", "backspace");
    await shell.showsOnly("(reverse-i-search) '':");
    await shell.press("ctrl-r");
    await shell.showsOnly("(reverse-i-search) 'oug': 'sought'");
    await shell.press("up");
    await shell.showsOnly("> 'before'");
    await shell.press("down", "down");
    await shell.showsOnly("> 'after'");
  });

  await step("Shift+Enter starts a new line, and .break drops the input", async () => {
    await shell.type("print('never')\x1b[27;2;13~\x1b[27;5;44~1\x1b[13;2u.break");
    await enter();
    await shell.showsOnly("> print('never')", "| 1", "| .break", ">");
  });

  await step("the commands of other shells get a hint", async () => {
    assert.match(await shell.run("clear"), /^ReferenceError[^]*\nHint: cls, or Ctrl\+L/);
    assert.match(await shell.run(".load a.js"), /^SyntaxError[^]*\nHint: load\("file.js"\)/);
    await shell.run("var clear = 7");
    assert.equal(await shell.run("clear"), "7");
  });

  await step("a grey suggestion is taken by Right, and not by Enter", async () => {
    await shell.run("100 + 23");
    await shell.press("ctrl-l");
    await shell.type("100");
    await shell.showsOnly("> 100 + 23");
    assert.equal(shell.colorOf("+ 23"), COLORS.gray);
    await shell.press("right");
    await enter();
    await shell.type("10");
    await enter();
    await shell.showsOnly("> 100 + 23", "123", "> 10", "10", ">");
  });

  await step("Tab completes, lists the candidates and steps through them", async () => {
    await shell.run("var zebraOne = 1, zebraTwo = 2");
    await shell.press("ctrl-l");
    await shell.type("zeb\t");
    await shell.shows(/^> zebra\n.*zebraOne[^]*zebraTwo/);
    await shell.press("shift-tab", "enter");
    await shell.showsOnly("> zebraTwo");
    await enter();
    await shell.showsOnly("> zebraTwo", "2", ">");
  });

  await step("a grid of candidates is not spread out by its longest name, and has pages", async () => {
    await shell.run("var many = Object.fromEntries([...Array(300).keys()].map((n) => [`k${100 + n}`, n]))");
    await shell.run("many['k399' + 'x'.repeat(20)] = 1");
    await shell.press("ctrl-l");
    await shell.type("many.k\t");
    await shell.shows(/^> many\.k.*\n( {2}k\d+){13}\n[^]*\n {2}1 to 208 of 301$/);
    await shell.press("shift-tab");
    await shell.shows(/^> many\.k399x{20}\n {2}k308 [^]*k399x{20}\n {2}209 to 301 of 301/);
  });

  await step("a few candidates stand in even columns", async () => {
    await shell.run("var few = { aa: 1, bbbb: 1, c: 1, d: 1, e: 1, f: 1, g: 1, h: 1, i: 1 }");
    await shell.press("ctrl-l");
    await shell.type("few.\t");
    await shell.shows(/^> few\..*\n {2}aa {4}bbbb {2}c( {5}[d-i]){6}$/);
  });

  await step("Tab inside a closed string or a name doubles nothing", async () => {
    const cases = [
      ['config.get("displayB")', 2, 'config.get("displayBatchSize")'],
      ["config.get('displayBxx')", 4, "config.get('displayBatchSize')"],
      ['config.get("displayB).at("a")', 9, 'config.get("displayBatchSize").at("a")'],
      ["structuredClone(1)", 6, "structuredClone(1)"],
    ];
    for (const [typed, back, completed] of cases) {
      await shell.type(typed);
      await shell.press(...Array(back).fill("left"), "tab");
      await shell.until(`the cursor after the name in ${completed}`, () => {
        return shell.screen() === `> ${completed}` && shell.cursor().column > typed.length + 2 - back;
      });
      await shell.reset();
    }
  });

  await step("wide characters wrap whole, and are stepped over whole", async () => {
    await shell.type(`'${"漢".repeat(40)}e\u0301'`);
    await shell.showsOnly(`> '${"漢".repeat(38)}`, "漢漢e\u0301'");
    await shell.press("left", "backspace", "left", "left", "backspace");
    await shell.showsOnly(`> '${"漢".repeat(38)}`, "漢'");
    assert.deepEqual(shell.cursor(), { row: 0, column: 77 });
  });

  await step("after random edits, the screen is as a fresh drawing makes it", async () => {
    const random = seededRandom(7);
    const keys = ["left", "alt-b", "alt-f", "home", "end", "backspace", "ctrl-w", "ctrl-k", "alt-enter", "ctrl-t"];
    const texts = ["x".repeat(39), "漢".repeat(19), "y".repeat(78), " '", "e\u0301"];
    for (let round = 0; round < 6; round++) {
      for (let edit = 0; edit < 12; edit++) {
        await (random.pick([true, false]) ? shell.press(random.pick(keys)) : shell.type(random.pick(texts)));
        // Keys that come together are drawn together.
        await new Promise((resolve) => setTimeout(resolve, 15));
      }
      await shell.type("§");
      const edited = await shell.shows("§");
      const cursor = shell.cursor();
      const written = shell.raw().length;
      await shell.press("ctrl-l");
      await shell.until(`the same as\n${edited}\n`, () => {
        const isSame = shell.screen() === edited && Deno.inspect(shell.cursor()) === Deno.inspect(cursor);
        return isSame && shell.raw().slice(written).includes("§");
      });
      await shell.reset();
    }
  });

  await step("a resize keeps the output above, and one copy of the input", async () => {
    await shell.run("'kept'");
    const text = `/${"abcdefghij".repeat(10)}/`;
    await shell.type(text);
    await shell.shows("j/");
    for (const columns of [45, 120, 80]) {
      await shell.resize(columns, 24);
      await shell.showsOnly("> 'kept'", "kept", ...`> ${text}`.match(new RegExp(`.{1,${columns}}`, "g")));
    }
  });

  await step("an input taller than the screen scrolls, and is left whole", async () => {
    const numbers = Array.from({ length: 40 }, (_, index) => `${7000 + index},`);
    await shell.paste(`[\n${numbers.join("\n")}\n].length`);
    await shell.shows("].length");
    await shell.press("alt-<");
    await shell.shows(/^> \[\n\| 7000,/);
    await enter();
    assert.deepEqual(shell.scrollback().match(/7\d{3},/g), numbers);
    await shell.shows(/\n40\n>$/);
  });

  await step("every row in view is drawn, wherever the cursor is in a very tall input", async () => {
    await shell.paste(Array.from({ length: 100 }, (_, index) => 8000 + index).join("\n"));
    await shell.shows("8099");
    for (let top = 8069; top > 8000; top -= 7) {
      await shell.press(...Array(top === 8069 ? 30 : 7).fill("up"));
      await shell.showsOnly(...Array.from({ length: 24 }, (_, row) => `| ${top + row}`));
    }
    await shell.untilPrompt(() => shell.press("ctrl-c"));
  });

  await step("braces are a document where they can be one", async () => {
    assert.equal(await shell.run("{ a: 1, 'b': { c: 2 } };"), "{ a: 1, b: { c: 2 } }");
    assert.equal(await shell.run("{ a: 1 }"), "{ a: 1 }");
    assert.equal(await shell.run("{ let n = 2; n * 2 }"), "4");
    await typeLines("{ a: 1, b:");
    await shell.untilPrompt(() => shell.enter("2 }"));
    await shell.shows(/\n\{ a: 1, b: 2 \}\n>$/);
  });

  await step(".editor takes lines until Ctrl+D", async () => {
    await shell.run(".editor");
    await typeLines("'abc'", ".length");
    await shell.untilPrompt(() => shell.press("ctrl-d"));
    await shell.shows(/> 'abc'\n\| \.length\n3\n>$/);
  });

  await step("cls clears the screen, and Ctrl+C the input", async () => {
    await typeLines("print('never',");
    await shell.untilPrompt(() => shell.press("ctrl-c"));
    await shell.showsOnly("> print('never',^C", ">");
    await shell.untilPrompt(() => shell.enter("cls"));
    await shell.showsOnly(">");
  });

  await step("output and errors of timers go above the line that is being typed", async () => {
    await shell.run("function late() { print('tick'); process.stdout.write('tock'); throw new Error('late') }");
    await shell.run("void setTimeout(late, 500)");
    await shell.type("'half typed");
    await shell.shows(/\ntick\ntock\nError: late\n> 'half typed$/);
    assert.equal(shell.screen().match(/half/g).length, 1);
  });

  await step("_ is the last result, until the user has a _ of their own", async () => {
    await shell.run("6 * 7");
    await shell.run("var unrelated");
    assert.equal(await shell.run("_ + 1"), "43");
    await shell.run("missingName");
    assert.equal(await shell.run("_error.name"), "ReferenceError");
    await shell.run("const _ = 'mine'");
    await shell.run("1");
    assert.equal(await shell.run("_"), "mine");
  });

  await step("Ctrl+C stops code, and a second signal says nothing", async () => {
    await shell.type("print('spinning'); while (true);\rprint('rest of', 'paste')\r");
    await shell.shows(/^spinning$/m);
    await shell.untilPrompt(() => shell.press("ctrl-c"));
    await shell.kill("SIGINT");
    assert.equal(await shell.run("'alive'"), "alive");
    assert.doesNotMatch(shell.screen(), /rest of/);
    assert.equal(shell.screen().match(/Stopping execution/g).length, 1);
  });

  // Ctrl+D leaves, also if it is pressed before the prompt is back.
  await shell.enter("print('last'); sleep(200)");
  await shell.shows(/^last$/m);
  await shell.press("ctrl-d");
  assert.equal(await shell.exited, 0);
});
