// What mongosh does at the command line, and we do too.
import type { Command } from "../commands.ts";

const offline = (...args: string[]) => ["--nodb", "--quiet", ...args];
const online = (...args: string[]) => ["URI", "--quiet", ...args];

export default [
  { label: "a health probe", args: online("--eval", "db.adminCommand('ping').ok"), stdout: "1" },
  { label: "only the last --eval prints", args: offline("--eval", "const a = 2", "--eval", "a * 3"), stdout: "6" },
  {
    label: "names can be declared again",
    args: offline("--eval", "let a = 1; class B {}", "--eval", "let a = 2; class B {}; a"),
    stdout: "2",
  },
  { label: "the last statement gives the value", args: offline("--eval", "sleep(1); 'kept'"), stdout: "kept" },
  {
    label: "a document needs no parentheses inside a call",
    args: offline("--eval", "printjson({a: 1})"),
    stdout: /^{\n {2}a: 1\n}/,
  },
  {
    label: "--eval runs before files, files in order",
    args: offline("--eval", "var n = 1", "--file", "a.js", "--file", "b.js"),
    files: { "a.js": "n *= 5", "b.js": "print(n)" },
    stdout: /5$/,
  },
  { label: "a file prints no result", args: offline("a.js"), files: { "a.js": "1 + 1" }, stdout: "" },
  {
    label: "a shebang is skipped",
    args: offline("-f", "tool"),
    files: { tool: "#!/usr/bin/env mongosh\nprint('ran')" },
    stdout: "ran",
  },
  {
    label: "load nests, from the working folder",
    args: offline("--eval", "load('lib/a.js'); f()"),
    files: { "lib/a.js": "load(__dirname + '/b.js')", "lib/b.js": "function f() { sleep(1); return 7 }" },
    stdout: "7",
  },
  {
    label: "require finds a local module and JSON",
    args: offline("a.js"),
    files: {
      "a.js": "print(require('./m.js').n + require('./d.json').n)",
      "m.js": "exports.n = 1",
      "d.json": '{"n": 2}',
    },
    stdout: "3",
  },
  {
    label: "a script reads the environment",
    args: offline("--eval", "process.env.SHOP_NAME"),
    env: { SHOP_NAME: "corner" },
    stdout: "corner",
  },
  {
    label: "quit sets the exit code",
    args: offline("--eval", "print('a'); quit(3); print('b')"),
    stdout: "a",
    exit: 3,
  },
  { label: "process.exit sets the exit code", args: offline("--eval", "process.exit(4)"), exit: 4 },
  {
    label: "a thrown error is exit 1",
    args: offline("--eval", "throw new RangeError('too far')"),
    stdout: "",
    stderr: /RangeError: too far/,
    exit: 1,
  },
  {
    label: "a syntax error runs nothing",
    args: offline("a.js"),
    files: { "a.js": "print('a')\nlet = = 1" },
    stdout: "",
    stderr: /SyntaxError/,
    exit: 1,
  },
  { label: "a missing file", args: offline("nope.js"), stderr: /nope\.js/, exit: 1 },
  { label: "an unknown flag", args: ["--nope"], stderr: /--nope/, exit: 1 },
  { label: "db without a connection", args: offline("--eval", "db.a.findOne()"), stderr: /connect/i, exit: 1 },
  {
    label: "a server that is down",
    args: ["--quiet", "--port", "SPARE_PORT", "--eval", "1"],
    stdout: "",
    stderr: /ECONNREFUSED|refused/,
    exit: 1,
  },
  {
    label: "a server error is exit 1",
    args: online("--eval", "db.a.insertOne({_id: 1}); db.a.insertOne({_id: 1})"),
    stderr: /MongoServerError.*E11000/,
    exit: 1,
  },
  {
    label: "--json is canonical",
    args: offline("--json", "--eval", "({n: 1, at: new Date(0)})"),
    json: { n: { $numberInt: "1" }, at: { $date: { $numberLong: "0" } } },
  },
  {
    label: "--json=relaxed",
    args: online("--json=relaxed", "--eval", "db.a.insertOne({_id: 1})"),
    json: { acknowledged: true, insertedId: 1 },
  },
  {
    label: "--json reports an error as JSON",
    args: online("--json=relaxed", "--eval", "db.runCommand({nope: 1})"),
    stdout: /^{[^]*"codeName": "CommandNotFound"[^]*}$/,
    exit: 1,
  },
  {
    label: "use and show",
    args: online("--eval", "use hr", "--eval", "db.staff.insertOne({})", "--eval", "show collections"),
    stdout: "staff",
  },
  { label: "show dbs", args: online("--eval", "show dbs"), stdout: /^admin +[\d.]+ \w*B$/m },
  {
    label: "a cursor shows 20, then it",
    args: online(
      "--eval",
      "db.a.insertMany(Array.from({length: 25}, (_, _id) => ({_id})))",
      "--eval",
      "db.a.find()",
      "--eval",
      "it",
    ),
    stdout: /^\[[^]*\b24 }\s*\]$/,
  },
  {
    label: "piped lines show their values",
    args: online(),
    stdin: "db.a.insertOne({_id: 41})\ndb.a.findOne()._id + 1\n",
    stdout: /insertedId: 41[^]*\b42\b/,
  },
  {
    label: "a marked error cannot be caught",
    args: offline(
      "--eval",
      "try { try { throw Object.assign(new Error('stop'), {[Symbol.for('@@mongosh.uncatchable')]: true}) } catch { print('caught') } } finally { print('finally') }",
    ),
    stdout: "",
    stderr: /stop/,
    exit: 1,
  },
  { label: "disableTelemetry exists", args: offline("--eval", "typeof disableTelemetry"), stdout: "function" },
] satisfies Command[];
