import { CODE_SIZE_LIMIT, NESTING_LIMIT, SIZE_LIMIT } from "../../src/rewrite/limits.ts";
import { findLiteralData, withoutHoles } from "../../src/rewrite/parse/literal-data.ts";
import { parserFiles } from "../../src/rewrite/parse/parser-files.ts";
import { needsRewriting } from "../../src/rewrite/plain.ts";
import { rewrite } from "../../src/rewrite/rewrite.ts";
import { assert } from "../support/assert.ts";
import { shellRealm } from "./realm.ts";

const { run } = shellRealm();
const nested = (open: string, close: string, depth: number) => `${open.repeat(depth)}1${close.repeat(depth)}`;

Deno.test("nesting works up to the limit, and is refused past it", async () => {
  assert.equal(await run(nested("(", ")", NESTING_LIMIT)), 1);
  assert.equal(typeof await run(`x = ${nested("{a:", "}", NESTING_LIMIT)}`), "object");
  await assert.rejects(run(`\n${nested("[", "]", 50_000)}`), {
    message: /nesting/,
    line: 2,
    column: NESTING_LIMIT + 1,
  });
});

Deno.test("the parser works again after a chain that is too deep for it", async () => {
  await assert.rejects(run(`x${".x".repeat(60_000)}`), /nesting/);
  assert.equal(await run("slow(1) + 1"), 2);
});

Deno.test("positions are right after a script so large that the parser is replaced", async () => {
  assert.equal(await run(`var n = 0;${"n++;".repeat(150_000)} slow(n)`), 150_000);
  assert.equal(await run("'é\ud83d😀\ufeff'.length + slow(1)"), 6);
});

Deno.test("a long sum of literals is no problem", async () => {
  assert.equal(await run(`var text = 2 * 3${" + 'a'".repeat(5000)} + slow("b"); text`), `6${"a".repeat(5000)}b`);
});

Deno.test("too large a script is refused", async () => {
  await assert.rejects(run(" ".repeat(SIZE_LIMIT + 1)), /size/);
  await assert.rejects(run(`let a = 1;${" ".repeat(CODE_SIZE_LIMIT)}`), /size/);
});

Deno.test("literal data is kept from the parser, and means the same", async () => {
  const inserted: unknown[] = [];
  Object.assign(globalThis, { db: { a: { insertOne: (one: unknown) => inserted.push(one) } }, ObjectId: String });
  const document = (n: number) =>
    `{ _id: ObjectId("é${n}"), at: new Date(${n}), owner, tags: ["}", -1, { default: /[/]/ }] }`;
  const many = (make: (n: number) => string, separator: string) =>
    Array.from({ length: 300 }, (_, n) => make(n)).join(separator);
  const source = `const owner = 1, { a: first, b: [second, third] } = { a: 1, b: [2, slow(3)] }
    const list = [${many(document, ",\n")}]
    try { ${many((n) => `db.a.insertOne(${document(n)});`, "")} } finally {}
    if (!list)
    ${many((n) => `db.a.insertOne(${document(n)})`, "\n")}
    function last() { return { n: slow(list.length), list: [1, 2] } }
    ;[first + second + third, last().n, String(last)]`;
  assert.ok(withoutHoles(source, findLiteralData(source)).length < 600);
  assert.deepEqual(await run(source), [6, 300, "function last() { return { n: slow(list.length), list: [1, 2] } }"]);
  assert.equal(inserted.length, 599);
});

Deno.test("a Worker that may read only the parser's files can rewrite", async () => {
  const worker = new Worker(new URL("./rewrite-worker.ts", import.meta.url), {
    type: "module",
    deno: { permissions: { read: parserFiles() } },
  });
  const { data } = await new Promise<MessageEvent>((resolve, reject) => {
    worker.onmessage = resolve;
    worker.onerror = reject;
  });
  worker.terminate();
  assert.match(data, /probe/);
});

Deno.test("many strings of digits keep their values, and are not left for V8 to hash", async () => {
  const digits = Array.from({ length: 10_100 }, (_, index) => `${index}`);
  const source = `[${JSON.stringify(digits)}, { "12": '34', a: ["007", 2 * "3", "12".length, 1 + "2", \`["5"]\`] }]`;
  assert.ok(needsRewriting(JSON.stringify(digits)));
  assert.doesNotMatch(await rewrite(source), /"10000"/);
  assert.deepEqual(await run(source), [digits, { 12: "34", a: ["007", 6, 2, "12", '["5"]'] }]);
});
