import { Buffer } from "node:buffer";
import { decodeScript } from "../../src/base/script-text.ts";
import { LineReader } from "../../src/repl/standard-input.ts";
import { statementsOf } from "../../src/repl/statements.ts";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";

const ENCODINGS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16LE without a mark": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE without a mark": (text) => Buffer.from(text, "utf16le").swap16(),
};

/** A reader that gets the bytes in pieces of the sizes that `size` gives. */
function readerOf(bytes, size = () => 1 << 16) {
  let at = 0;
  return new LineReader((buffer) => {
    const piece = bytes.subarray(at, at += size());
    buffer.set(piece);
    return Promise.resolve(piece.length || null);
  });
}

async function linesOf(reader) {
  const lines = [];
  for (let line; (line = await reader.next()) !== undefined;) lines.push(line);
  return lines;
}

const split = async (text) =>
  (await Array.fromAsync(statementsOf(readerOf(Buffer.from(text)), Infinity))).map(({ source }) => source);

Deno.test("every encoding and line end gives the same lines, however the bytes arrive", async () => {
  const random = seededRandom(5);
  for (let round = 0; round < 400; round++) {
    const lines = [
      "//",
      ...random.list(5, () => random.list(4, () => random.pick(["a", "é", "😀", "\u0a0d", "\u0d0a", " "])).join("")),
      "end",
    ];
    const [name, encode] = random.pick(Object.entries(ENCODINGS));
    const bytes = encode(lines.join(random.pick(["\n", "\r\n", "\r"])));
    assert.equal(decodeScript(bytes, "job.js"), lines.join("\n"), name);
    assert.deepEqual(await linesOf(readerOf(bytes, () => 1 + random.below(7))), lines, name);
  }
});

Deno.test("bytes that are not valid are refused at their line, after the lines before it", async () => {
  const bytes = Buffer.from("a\r\nb\r\ncaf\xe9\r\nd", "latin1");
  assert.throws(() => decodeScript(bytes, "job.js"), /job\.js:3\b.*--encoding/);
  assert.equal(decodeScript(bytes, "job.js", "windows-1252"), "a\nb\ncafé\nd");
  const reader = readerOf(bytes, () => 4);
  assert.deepEqual([await reader.next(), await reader.next()], ["a", "b"]);
  await assert.rejects(reader.next(), /stdin:3\b/);
});

const STATEMENTS = [
  "a = 1",
  "use shop-2",
  "db.a.find()\n  .sort({ a: 1 })\n\n  // newest\n  .limit(1)",
  "if (a) b()\nelse c()",
  "if (a) b();\nelse c();",
  "try {\n  a()\n}\ncatch {\n}\nfinally {\n}",
  "t = `one {\n${[\n1]}\ntwo`",
  "f(/* (\n*/ /[(]/, '(', \"[\")",
  "x = a\n  ? 1\n  : 2",
  "x = 'a' +\n  'b'",
  "do {\n  a()\n}\nwhile (b)",
  "for (const a of b)\n  c(a)",
  "insert([\n  { a: = 1 },\n  drop(),\n])",
  "insert({ a: [1, 2 })",
  "insert({ a: 1);",
  "if (a) {\n  b(1))\n  drop()\n}",
  "if (a) { b({ c: 1 }]\n  drop()\n}",
  "each((a) => { b(a))\n  drop()\n})",
];

Deno.test("piped lines are cut into the statements that they were written as", async () => {
  const random = seededRandom(7);
  for (let round = 0; round < 150; round++) {
    const statements = random.list(5, () => random.pick(STATEMENTS));
    assert.deepEqual(await split(statements.join(random.pick(["\n", "\n\n", "\n// and\n"]))), statements);
  }
});

Deno.test("a long statement ends where a short one would, whatever its lines hold", async () => {
  const kinds = [
    ["x =", '"http://a/b" +', "1"],
    ["x =", "1 % // why", "1 // or +"],
    ["x =", "a instanceof /* why */", "b"],
    ["x = 1 +", "// why\n", "1;"],
    ["x", "// why", ".y"],
    ["if (a) b", "else if ('//')\n  c();", "else\n  d++"],
    ["var a = 1", ", b = function* ()\n{\n}", ", c"],
    ["x =", "a ? function ()\n{} :", "1"],
    ["do x =", "1 +", "1; while (a)"],
  ];
  for (const [first, middle, last] of kinds) {
    const statement = `${first}\n${`${middle}\n`.repeat(1200)}${last}`;
    assert.deepEqual(await split(`${statement}\nnext()`), [statement, "next()"], middle);
  }
});

Deno.test("a line with a quote missing does not swallow the next", async () => {
  assert.deepEqual(await split("print('a)\nprint(2)"), ["print('a)", "print(2)"]);
});

Deno.test("no text makes the splitter throw, hang or drop code", async () => {
  const random = seededRandom(11);
  const pieces = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "`",
    "${",
    "'",
    '"',
    "\\",
    "/",
    "*",
    "\n",
    "\n",
    ".",
    ";",
    "x",
    "if ",
    "else ",
    "use ",
    " ",
  ];
  for (let round = 0; round < 1500; round++) {
    const text = random.list(14, () => random.pick(pieces)).join("");
    const statements = await split(text);
    if (!text.includes("/")) assert.equal(statements.join("").replace(/\s/g, ""), text.replace(/\s/g, ""));
  }
});
