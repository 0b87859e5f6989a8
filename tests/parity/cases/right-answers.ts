// Ordinary JavaScript and ordinary values, where mongosh throws or gives a wrong answer.
// sleep() is awaited like a database call, so it stands in for one.
import type { Command } from "../commands.ts";

const SLOW = "const slow = (value) => { sleep(1); return value };";
const gives = (label: string, code: string, stdout: string): Command => (
  { label, args: ["--nodb", "--quiet", "--eval", SLOW + code], stdout }
);
const givesOnline = (label: string, code: string, stdout: string): Command => (
  { label, args: ["URI", "--quiet", "--eval", code], stdout }
);

export default [
  gives("a call in a constructor", "class A { constructor() { this.v = slow(7) } }; new A().v", "7"),
  gives("a call in a field", "class A { v = slow(7); static w = slow(1) }; new A().v + A.w", "8"),
  gives("a call in a setter", "const a = { set v(x) { this.w = slow(x) } }; a.v = 7; a.w", "7"),
  gives("a call in a generator", "function* g() { yield slow(7) }; [...g()]", "[ 7 ]"),
  gives("a call in a default parameter", "((a = slow(7)) => a + 1)()", "8"),
  gives("a call in a sort callback", "[3, 1, 2].sort((a, b) => slow(a - b))", "[ 1, 2, 3 ]"),
  gives("a call in Array.from", "Array.from([1, 2], (x) => slow(x * 2))", "[ 2, 4 ]"),
  gives("a call in replace", "'a1'.replace(/\\d/, (d) => slow(d * 2))", "a2"),
  gives(
    "a call in toJSON and valueOf",
    "JSON.stringify({ toJSON: () => slow(1) }) + ({ valueOf: () => slow(2) } * 2)",
    "14",
  ),
  gives(
    "finally waits for the returned call",
    "const seen = []; const work = () => { sleep(5); seen.push('work') }; (() => { try { return work() } finally { seen.push('finally') } })(); seen",
    "[ 'work', 'finally' ]",
  ),
  gives(
    "catch sees the returned call fail",
    "const fail = () => { sleep(1); throw 1 }; (() => { try { return fail() } catch { return 'caught' } })()",
    "caught",
  ),
  gives("an optional chain stops short", "[slow(null)?.a.b]", "[ undefined ]"),
  gives(
    "a labelled for-of",
    "let n = 0; rows: for (const a of [1, 2]) { for (const b of [1, 2]) { n++; continue rows } } n",
    "2",
  ),
  gives(
    "a strict function stays strict",
    "(function () { 'use strict'; try { nowhere = slow(1) } catch (e) { return e.name } })()",
    "ReferenceError",
  ),
  gives("top-level await", "await Promise.resolve(7)", "7"),
  gives("dynamic import", "(await import('node:path')).basename('/a/b')", "b"),
  gives("Long keeps a large number", "Long(5000000000)", "Long('5000000000')"),
  gives(
    "BSON numbers compare as numbers",
    "[Long('10') < Long('9'), Decimal128('10') < Decimal128('9')]",
    "[ false, false ]",
  ),
  gives("EJSON keeps every digit", "EJSON.stringify({ n: Long('9007199254740993') })", '{"n":9007199254740993}'),
  givesOnline(
    "a query in a sort callback",
    "db.a.insertMany([{_id: 1, n: 5}, {_id: 2, n: 3}]); [1, 2].sort((a, b) => db.a.findOne({_id: a}).n - db.a.findOne({_id: b}).n)",
    "[ 2, 1 ]",
  ),
  givesOnline(
    "a cursor can be spread",
    "db.a.insertMany([{_id: 1}, {_id: 2}]); [...db.a.find()].length + Array.from(db.a.find()).length",
    "4",
  ),
  givesOnline(
    "server values belong to the script's realm",
    "db.a.insertOne({_id: 1, at: new Date(0), list: []}); const d = db.a.findOne(); let e; try { db.a.insertOne(d) } catch (error) { e = error }; [d.constructor === Object, d.at instanceof Date, d.list instanceof Array, e instanceof Error]",
    "[ true, true, true, true ]",
  ),
  givesOnline(
    "a bare write concern is honoured",
    "try { db.a.deleteOne({}, { w: 3, wtimeout: 100 }) } catch (error) { print('refused') }; 'end'",
    "refused\nend",
  ),
  givesOnline(
    "nameOnly is honoured",
    "db.a.insertOne({}); db.getCollectionInfos({}, true)",
    "[ { name: 'a', type: 'collection' } ]",
  ),
  givesOnline(
    "a Map keeps the order of index keys",
    "db.a.createIndex(new Map([['name', 1], ['2024', -1]]))",
    "name_1_2024_-1",
  ),
  givesOnline(
    "Deno.inspect prints a server value whole",
    "db.a.insertOne({ a: { b: { c: { d: { e: { f: 'bottom' } } } } } }); Deno.inspect(db.a.findOne()).includes('bottom')",
    "true",
  ),
  givesOnline(
    "a script prints a server value whole",
    "db.a.insertOne({ list: Array(150).fill(0) }); util.inspect(db.a.findOne()).includes('more items')",
    "false",
  ),
  {
    label: "--deep-inspect=false opts out",
    args: [
      "URI",
      "--quiet",
      "--deep-inspect=false",
      "--eval",
      "db.a.insertOne({ list: Array(150).fill(0) }); util.inspect(db.a.findOne()).includes('more items')",
    ],
    stdout: "true",
  },
  {
    label: "a library's callback",
    args: ["--nodb", "--quiet", "--eval", SLOW + "require('./keep.js')([1, 2, 3], (x) => slow(x > 2))"],
    files: {
      "keep.js":
        "module.exports = (list, test) => { const kept = []; for (const x of list) if (test(x)) kept.push(x); return kept }",
    },
    stdout: "[ 3 ]",
  },
  {
    label: "an impossible day",
    args: ["--nodb", "--quiet", "--eval", "ISODate('2023-02-30')"],
    stderr: /2023-02-30/,
    exit: 1,
  },
  {
    label: "number-like index keys draw a warning",
    args: ["URI", "--quiet", "--eval", "db.a.createIndex({ name: 1, 2024: -1 })"],
    stderr: /2024/,
  },
] satisfies Command[];
