import vm from "node:vm";
import { isIncomplete } from "../../src/rewrite/input.ts";
import { needsRewriting } from "../../src/rewrite/plain.ts";
import { rewriteScript } from "../../src/rewrite/rewrite.ts";
import { lowerShellCommands } from "../../src/rewrite/lower/shell-commands.ts";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";
import { bareRealm } from "./realm.ts";

Deno.test("input is incomplete only when more lines could complete it", () => {
  const incomplete = [
    ...["f(", "f(1", "f(1,", "[1,", "if (a) {", "x = {a:", "`a", "`${a", "`${a}", "/* a", "1 +", "a.", "a ?", "a ? b"],
    ...["x =>", "if (a)", "function f()", "try {}", "do {}", "const a =", "'a\\", "await f(", "f(/[(]/"],
    ...[
      "import {",
      "import { a } from",
      "export const a = [",
      "use shop\nf(",
      "for (const x of y)",
      "class A {",
      "new",
    ],
    ...["if (a) { try {}", "if (a) { const b", "db.a.find({ a: 1 }", "f(function () {"],
  ];
  const complete = [
    ...["", "f()", "a++", "'('", "/[(]/", "a / (b) / c", "// (", "`${'`'}`", "if (a) /(/.source; else ]", "f(]", "'a"],
    ...[
      "f(1 2",
      "let = = (",
      "}",
      "use my-db",
      "show dbs",
      "import a from 'b'",
      "await f()",
      "try {} x",
      "a.in",
      "f('a",
    ],
  ];
  for (const source of incomplete) assert.ok(isIncomplete(source), source);
  for (const source of complete) assert.ok(!isIncomplete(source), source);
});

Deno.test("use and show become calls only where a statement starts", () => {
  const lowered: [string, string][] = [
    ["use shop", 'use("shop");'],
    ["use 2024-my_db; a", 'use("2024-my_db"); a'],
    ["a()\n  use $external // why\n[1]", 'a()\n  use("$external"); // why\n[1]'],
    ["if (a) { show log global }", 'if (a) { printjson(show("log", "global")); }'],
    ["if (a) use x\nelse use 'y'", "if (a) use(\"x\");\nelse use('y');"],
    ["show dbs;show tables\r\n", 'printjson(show("dbs"));show("tables");\r\n'],
    ["let a: Array<B>\nuse shop", 'let a: Array<B>\nuse("shop");'],
    ["use ", "use() "],
    ["show;", "show();"],
    ["use \ndb.a.drop(); use b", 'use() \ndb.a.drop(); use("b");'],
    ["for (;;) show dbs", 'for (;;) printjson(show("dbs"));'],
    ["show plan c\nshow dbs; // last", 'printjson(show("plan", () => (c)));\nshow("dbs"); // last'],
  ];
  for (const [source, text] of lowered) assert.equal(lowerShellCommands(source)?.text, text);
  for (
    const source of [
      ...[
        "`\nuse shop\n`",
        "/*\nuse shop\n*/",
        "'use shop'",
        "use ('a')",
        "use = 1",
        "use\n.name",
        "show\nin a",
        "use -1",
        "show in a",
        "a.\nuse b",
      ],
      ...["use instanceof A", "x = {\nuse : 1 }", "let\nuse , b", "use `a`", "use // a", "class A { use \n a }"],
    ]
  ) assert.equal(lowerShellCommands(source), undefined, source);
});

Deno.test("any text is read without a crash or a hang", () => {
  const random = seededRandom(7);
  const pieces = "( ) [ ] { } ` ${ ' \" \\ / /* */ // \n ; , . => use show import export from a 1 await é 😀 # <!-- if"
    .split(" ");
  for (let round = 0; round < 1500; round++) {
    const source = random.list(10, () => random.pick(pieces) + random.pick(["", " "])).join("");
    isIncomplete(source);
    needsRewriting(source);
    let code;
    try {
      code = rewriteScript(source, { shellCommands: true }).code;
    } catch (error) {
      assert.ok(error instanceof SyntaxError && "line" in error, `${JSON.stringify(source)}: ${error}`);
      continue;
    }
    assert.doesNotThrow(() => new vm.Script(code), JSON.stringify(source));
  }
});

Deno.test("probes need no rewriting, and anything with control flow or the user's names does", () => {
  for (const source of ["db.runCommand({ping: 1}).ok", "db.a.find({x: /a/, if: ObjectId()}).sort({y: -1});"]) {
    assert.ok(!needsRewriting(source), source);
  }
  for (
    const source of [
      ...[
        "x",
        "f()",
        "sleep(1)",
        "load('a')",
        "let a",
        "db.a.find().map(() => 1)",
        "({ db() {} })",
        "({ a })",
        "use a",
      ],
      ...["while (true);", "db.a(", "await db", "`${x}`", "({ get: x })", "({ get db() {} })", "db.a ? x : 1"],
      "JSON = 1",
    ]
  ) assert.ok(needsRewriting(source), source);
});

Deno.test("input that needs no rewriting does the same either way", async () => {
  const random = seededRandom(11);
  const expression = (depth: number): string => {
    const inner = () => expression(depth - 1);
    if (depth === 0) return random.pick(["1", "'a'", "null", "db", "/x/", "NaN", "x", "db.n"]);
    return random.pick([
      () => `db.echo(${random.list(2, inner)})`,
      () => `({ k: ${inner()}, [${inner()}]: 1 }).k`,
      () => `[${inner()}, ...[${inner()}]]`,
      () => `${inner()} ${random.pick(["+", "&&", "??", "<", ",", ";", "\n"])} ${inner()}`,
      () => `(${inner()})${random.pick([".length", "?.n", ".nope()", ""])}`,
      () => `\`\${${inner()}}\``,
      () => `(db.n = ${inner()})`,
      () => `typeof ${inner()}`,
    ])();
  };
  const SETUP = "var log = []; var db = { n: 2, toJSON: () => 'db', echo: (...all) => (log.push(all), later(all)) }";
  const rewritten = bareRealm();
  const context = vm.createContext({ later: (value: unknown) => value });
  const bare = (source: string) => vm.runInContext(source, context);
  const outcome = async (run: (source: string) => unknown, source: string) => {
    await run(SETUP);
    const value = await Promise.try(run, source).catch((error) => error.name);
    return JSON.stringify([value, await run("log")]);
  };
  const plain = Array.from({ length: 400 }, () => expression(3)).filter((source) => !needsRewriting(source));
  assert.ok(plain.length > 100);
  for (const source of plain) assert.equal(await outcome(rewritten, source), await outcome(bare, source), source);
});
