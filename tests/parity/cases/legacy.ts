// Scripts written for the old `mongo` shell run unchanged.
import type { Command } from "../commands.ts";

const gives = (label: string, code: string, stdout: string, target = "--nodb"): Command => (
  { label, args: [target, "--quiet", "--eval", code], files: { "n.txt": "text" }, stdout }
);

export default [
  gives("tojson", "tojson({ a: 1, b: 'x' })", '{ "a" : 1, "b" : "x" }'),
  gives("tojsononeline", "tojsononeline({ n: NumberLong('5') }).replace(/\\s/g, '')", '{"n":NumberLong(5)}'),
  gives("cat, pwd and hostname", "[cat('n.txt'), typeof pwd(), typeof hostname()]", "[ 'text', 'string', 'string' ]"),
  gives(
    "Object.bsonsize, Array.sum and hex_md5",
    "[Object.bsonsize({ a: 1 }), Array.sum([1, 2]), hex_md5('a').slice(0, 6)]",
    "[ 12, 3, '0cc175' ]",
  ),
  gives("assert.eq", "assert.eq({ a: [1] }, { a: [1] }); try { assert.eq(1, 2) } catch { 'failed' }", "failed"),
  gives("ObjectId's str", "ObjectId('0123456789abcdef01234567').str", "0123456789abcdef01234567"),
  gives(
    "save",
    "db.a.save({ _id: 1, n: 1 }); db.a.save({ _id: 1, n: 2 }); db.a.find().toArray()",
    "[ { _id: 1, n: 2 } ]",
    "URI",
  ),
  gives("setSlaveOk", "db.getMongo().setSlaveOk(); db.getMongo().getReadPrefMode()", "primaryPreferred", "URI"),
  gives(
    "update with positional flags",
    "db.a.insertMany([{ n: 1 }, { n: 1 }]); db.a.update({ n: 1 }, { $set: { n: 2 } }, false, true); db.a.countDocuments({ n: 2 })",
    "2",
    "URI",
  ),
] satisfies Command[];
