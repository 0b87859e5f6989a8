// deno-lint-ignore-file no-control-regex
// Results that a program or a spreadsheet can read, and a guard against writes.
import type { Command } from "../commands.ts";

const offline = (...args: string[]) => ["--nodb", "--quiet", ...args];
const online = (...args: string[]) => ["URI", "--quiet", ...args];
const FILL = "db.a.insertMany(Array.from({ length: 25 }, (_, _id) => ({ _id })));";
const all = Array.from({ length: 25 }, (_, _id) => ({ _id }));
const refuses = (label: string, code: string): Command => ({
  label,
  args: online(
    "--readOnly",
    "--eval",
    `try { ${code} } catch (error) { print(error.message) }; db.getCollectionNames()`,
  ),
  stdout: /read-?only.*\n\[\]$/i,
});

export default [
  { label: "--json prints a whole cursor", args: online("--json=relaxed", "--eval", FILL + "db.a.find()"), json: all },
  {
    label: "--json keeps every digit",
    args: offline("--json=relaxed", "--eval", "({ n: Long('9007199254740993') })"),
    stdout: /9007199254740993/,
  },
  {
    label: "--json makes printjson JSON in a file",
    args: offline("--json=relaxed", "job.js"),
    files: { "job.js": "printjson({ name: 'x' })" },
    json: { name: "x" },
  },
  {
    label: "JSON lines",
    args: online("--format", "jsonl", "--eval", FILL + "db.a.find()"),
    stdout: all.map((doc) => JSON.stringify(doc)).join("\n"),
  },
  {
    label: "CSV",
    args: offline("--format", "csv", "--eval", "[{ a: 1, b: { c: 'x,\"y\"' } }, { a: -2, d: ISODate('2024-03-01') }]"),
    stdout: /^a,b\.c,d\r?\n1,"x,""y""",\r?\n-2,,2024-03-01T00:00:00\.000Z\r?$/,
  },
  {
    label: "CSV keeps a field that first appears late",
    args: online(
      "--format",
      "csv",
      "--eval",
      "db.a.insertMany(Array.from({ length: 5000 }, (_, _id) => _id < 4999 ? { _id } : { _id, late: 'x' })); db.a.find()",
    ),
    stdout: /^_id,late\r?\n[^]*4999,x\r?$/,
  },
  {
    label: "CSV keeps a formula as text",
    args: offline("--format", "csv", "--eval", "[{ a: '=1+1' }]"),
    stdout: /^a\r?\n"?'=1\+1"?\r?$/,
  },
  {
    label: "a table",
    args: offline("--format", "table", "--eval", "[{ name: 'Ada', n: 1 }, { name: 'Bo', n: 22 }]"),
    stdout: /name.*n[^]*Ada.*1[^]*Bo.*22/,
  },
  {
    label: "a table does not pass on terminal escapes",
    args: offline("--format", "table", "--eval", "[{ name: 'a\\x1b[2Jb' }]"),
    stdout: /^[^\x1b]*name[^\x1b]*$/,
  },
  { label: "--readOnly reads", args: online("--readOnly", "--eval", "db.a.countDocuments()"), stdout: "0" },
  refuses("--readOnly refuses a write", "db.a.insertOne({})"),
  refuses("--readOnly refuses $out", "db.a.aggregate([{ $out: 'b' }])"),
  refuses("--readOnly refuses a raw command", "db.runCommand({ create: 'a' })"),
] satisfies Command[];
