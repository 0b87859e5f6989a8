import { assert } from "../../support/assert.ts";
import { assertChecks, runShell } from "../../support/run.ts";

Deno.test("the old shell's helpers", async (t) => {
  const failed = { name: "AssertionError" };
  await assertChecks(t, ["--nodb", "--allow-write=out"], {
    "tojson keeps a short value on one line": ["tojson({ a: [1, {}], b: 'x' })", '{ "a" : [ 1, { } ], "b" : "x" }'],
    "tojson indents a long value with tabs": [
      "tojson({ a: { b: 'x'.repeat(70) } })",
      `{\n\t"a" : {\n\t\t"b" : "${"x".repeat(70)}"\n\t}\n}`,
    ],
    "tojson's text reads back as the value": [
      `const value = { id: ObjectId(), at: new Date(5), n: Long('9007199254740993'), d: Decimal128('1.10'), u: UUID(),
         t: Timestamp(1, 2), b: BinData(0, 'AQ=='), r: /a/i, p: BSONRegExp('a/b', 'x'), far: ISODate(Long.MAX_VALUE),
         ref: DBRef('a', 1, undefined, { note: 1 }), own: { _bsontype: 'x' }, s: '"\\n' };
       EJSON.stringify(eval('(' + tojson(value) + ')')) === EJSON.stringify(value)`,
      "true",
    ],
    "sums and means keep every digit": [
      `const [tenths, large] = [[Decimal128("0.10"), 0.2], [Long("9007199254740993"), Long("9007199254740996")]];
       [tenths, large, [Long(1), 2]].flatMap((list) => [Array.sum(list), Array.avg(list), Array.stdDev(list)])
         .map((value) => tojson(value)).join(" ")`,
      'NumberDecimal("0.30") NumberDecimal("0.15") 0.05 ' +
      'NumberLong("18014398509481989") NumberDecimal("9007199254740994.5") 1.5 3 1.5 0.5',
    ],
    "tojson writes MinKey and MaxKey without a call": [
      "tojson([MinKey, MaxKey])",
      '[ { "$minKey" : 1 }, { "$maxKey" : 1 } ]',
    ],
    "tojson shows none of the shell's source": [
      `[print, ObjectId, Long.fromInt, EJSON.parse, console.log, setTimeout, require, help, config.get, assert.eq]
         .map((code) => tojson(code)).filter((text) => !text.endsWith('{ [native code] }'))`,
      "[]",
    ],
    "but a script's": ["globalThis.own = (a) => a.b; tojson({ own })", '{ "own" : (a) => a.b }'],
    "tojson of boxed values and bytes": [
      "tojson([new String('ab'), Buffer.from('ab')])",
      '[ "ab", BinData(0,"YWI=") ]',
    ],
    "tojson as a callback": ["[1, { a: 1 }].map(tojson).join(' ')", '1 { "a" : 1 }'],
    "tojson refuses a cycle": ["const a = {}; a.a = a; tojson(a)", { message: /contains itself/ }],
    "printjsononeline": ["printjsononeline({ n: NumberLong(5) })", '{ "n" : NumberLong(5) }'],
    "cat and ls": ["[cat('in/a.txt'), ls('in')]", "[ 'é', [ 'in/a.txt', 'in/sub/' ] ]"],
    "cat obeys the sandbox": ["cat('../outside.txt')", { message: /--allow-read/ }],
    "ls obeys the sandbox": ["ls('..')", { message: /--allow-read/ }],
    "fileExists": ["['in/a.txt', 'in/sub', 'in/none'].map(fileExists)", "[ true, true, false ]"],
    "fileExists obeys the sandbox": ["fileExists('../outside.txt')", { message: /--allow-read/ }],
    "pwd, hostname and _getEnv": [
      "[pwd() === process.cwd(), hostname() === os.hostname(), _getEnv('SHOP'), _getEnv('NONE')]",
      "[ true, true, 'corner', '' ]",
    ],
    "hex_md5": ["hex_md5('abc')", "900150983cd24fb0d6963f7d28e17f72"],
    "Object.bsonsize and Array's statics": [
      "[Object.bsonsize({}), Array.sum([1, 2]), Array.avg([1, 2]), Array.stdDev([1, 3]), Array.sum([])]",
      "[ 5, 3, 1.5, 1, null ]",
    ],
    "listFiles and md5sumFile": [
      "[...listFiles('in').map((file) => Object.values(file).join()), md5sumFile('in/a.txt') === hex_md5('é')].join(' ')",
      "in/a.txt,a.txt,false,2 in/sub,sub,true true",
    ],
    "mkdir, cd and removeFile": [
      "const made = mkdir('out/a').created; cd('out'); const seen = ls(); cd('..'); [made, seen, removeFile('out/a'), removeFile('out/a')]",
      "[ true, [ './a/' ], true, false ]",
    ],
    "removeFile obeys the sandbox": ["removeFile('in/a.txt')", { message: /--allow-write/ }],
    "Object.extend and Object.merge": [
      `const from = { list: [{}], at: new Date(0) }, to = Object.extend({ a: 1 }, from, true);
       [Object.keySet(to).join(), to.list[0] === from.list[0], friendlyEqual(to, Object.merge({ a: 1 }, from))]`,
      "[ 'a,list,at', false, true ]",
    ],
    "a seed repeats Random's numbers": [
      `const draw = (seed) => { Random.setRandomSeed(seed); return [_rand(), Random.randInt(1e6), Array.shuffle([1, 2, 3])].join() };
       [draw(7) === draw(7), draw(7) === draw(8), Array.shuffle([1, 2, 3]).sort().join()]`,
      "[ true, false, '1,2,3' ]",
    ],
    "assert.throws takes the old form and Node's": [
      "[assert.throws(JSON.parse, ['{'], 'note').name, assert.throws(() => null.x, TypeError).name].join()",
      "SyntaxError,TypeError",
    ],
    "assert.throws fails if nothing is thrown": ["assert.throws(JSON.parse, ['1'])", failed],
    "assert.commandFailedWithCode": [
      "assert.commandFailedWithCode({ ok: 0, code: 2 }, [1, 2]); print('held'); assert.commandFailedWithCode({ ok: 0, code: 2 }, 3)",
      { ...failed, message: /code 3/ },
    ],
    "assertions that hold": [
      `assert.eq(1, NumberLong(1)); assert.neq({ a: 1 }, { a: 2 }); assert.docEq({ a: 1, b: 2 }, { b: 2, a: 1 });
       assert.lt(1, 2); assert.lte(2, 2); assert.gt(2, 1); assert.gte(2, 2); assert.between(1, 2, 3); assert.close(1, 1.00001);
       assert.isnull(undefined); assert.contains(2, [1, 2]); assert.sameMembers([1, 2], [2, 1]);
       assert.commandFailed({ ok: 0 }); assert.commandWorked({ ok: 1 })`,
      "{ ok: 1 }",
    ],
    "assert.eq names both sides and the note": ["assert.eq({ a: 1 }, 2, 'totals')", {
      ...failed,
      message: /"a" : 1.*\[2\] : totals/,
    }],
    "assert.eq tells sets apart": ["assert.eq(new Set([1]), new Set([2]))", { ...failed, message: /Set\(\[ 2 \]\)/ }],
    "a field called constructor is only data": [
      `const from = { inner: { constructor: 1, b: 2 } }; assert.docEq(from, { inner: { b: 2, constructor: 1 } });
       Object.extend({}, from, true).inner === from.inner`,
      "false",
    ],
    "assert takes a note of any kind": ["assert(0, () => ({ a: 1 }))", { ...failed, message: '{ "a" : 1 }' }],
    "assert.commandWorked sees write errors": ["assert.commandWorked({ ok: 1, writeErrors: [{}] })", failed],
    "assert.soon polls": ["let tries = 0; assert.soon(() => ++tries === 3, 'never', 60000, 1); tries", "3"],
    "assert.soon gives up": ["assert.soon(() => false, 'never', 5, 1)", failed],
    "an ObjectId keeps its text when a script replaces toString": [
      `const { toString } = ObjectId.prototype, id = ObjectId('a'.repeat(24));
       ObjectId.prototype.toString = () => 'mine';
       try { print([id], tojson(id), EJSON.stringify(id)) } finally { ObjectId.prototype.toString = toString }`,
      `[ ObjectId('ID') ] ObjectId("ID") {"$oid":"ID"}`.replaceAll("ID", "a".repeat(24)),
    ],
    "assert is still Node's": ["assert(true); assert.deepStrictEqual([1], [2])", failed],
  }, { files: { "in/a.txt": "é", "in/sub/b": "", "../outside.txt": "" }, env: { SHOP: "corner" } });
});

Deno.test("a helper gives way to a script's variable of its name, unless the script calls it", async () => {
  const inputs = [
    ["var hostname = hostname(); hostname === os.hostname()", "true"],
    ["var pwd = pwd || 'secret'; pwd", "secret"],
    ["var pwd = pwd || 'other'; pwd", "secret"],
    ["if (typeof every === 'undefined') every = 100; every", "100"],
    ["var cd; typeof cd", "undefined"],
    [
      "(function (ls) { var cat; if (typeof ls === 'undefined') ls = 1 })(); typeof ls + typeof cat",
      "functionfunction",
    ],
  ];
  const lines = (column) => inputs.map((input) => `${input[column]}\n`).join("");
  assert.deepEqual(await runShell(["--nodb"], { stdin: lines(0) }), { stdout: lines(1), stderr: "", exit: 0 });
});

Deno.test("cat reads standard input, with no grant", async () => {
  const outcome = await runShell(["--nodb", "--eval", "cat('/dev/stdin').toUpperCase()"], { stdin: "piped" });
  assert.deepEqual(outcome, { stdout: "PIPED\n", stderr: "", exit: 0 });
});
