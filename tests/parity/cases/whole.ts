// A script's work is finished or its loss is reported, and stored values keep their types.
import type { Command } from "../commands.ts";

export const replicaSet = true;

const online = (code: string, ...flags: string[]) => ["URI", "--quiet", ...flags, "--eval", code];
const offline = (code: string) => ["--nodb", "--quiet", "--eval", code];
const count = (filter = "{}") => `$SH $URI --quiet --eval 'db.a.countDocuments(${filter})'`;
const typeOf = (path: string) => `db.a.aggregate([{ $project: { t: { $type: "$${path}" } } }]).next().t`;
const hash = (name: string) => `db.runCommand({ dbHash: 1, collections: ["${name}"] }).collections.${name}`;

export default [
  {
    label: "an async main that waits on timers runs to its end",
    bash: `$SH $URI --quiet job.js && ${count()}`,
    files: {
      "job.js":
        "async function main() { for (const _id of [1, 2, 3]) { db.a.insertOne({ _id }); await new Promise((go) => setTimeout(go, 100)) } }\nmain()\nprint('started')",
    },
    stdout: "started\n3",
  },
  {
    label: "a timer that is dropped is named",
    args: ["--nodb", "job.js"],
    files: { "job.js": "print('a')\nsetTimeout(() => print('late'), 60000)\nprint('b')" },
    stdout: "a\nb",
    stderr: /job\.js:2\b/,
  },
  {
    label: "standard input is read to its end, by events",
    bash: `(seq 50; sleep 2; seq 50) | $SH $URI --quiet job.js && ${count()}`,
    files: {
      "job.js":
        "require('readline').createInterface({ input: process.stdin }).on('line', (l) => db.a.insertOne({ l }));",
    },
    stdout: "100",
  },
  {
    label: "a file written through gzip is whole",
    bash: "$SH $URI --allow-write=. job.js && zcat out.gz | wc -l",
    files: {
      "job.js":
        "db.a.insertMany(Array.from({ length: 5000 }, (_, i) => ({ i, x: Math.random() })));\nconst z = require('zlib').createGzip(); z.pipe(fs.createWriteStream('out.gz'));\ndb.a.find().forEach((d) => z.write(EJSON.stringify(d) + '\\n'));\nz.end();",
    },
    stdout: "5000",
  },
  {
    label: "Deno's own file writes are finished",
    bash: `$SH --nodb --allow-write=. --eval 'Deno.writeTextFile("f", "x".repeat(5e7)); 1' && wc -c <f`,
    stdout: "1\n50000000",
  },
  {
    label: "a closed stdout does not cut a migration short",
    bash: `$SH $URI --quiet job.js | head -1; ${count()}`,
    files: { "job.js": "for (let i = 0; i < 200; i++) { db.a.insertOne({ i }); print('done ' + i) }" },
    stdout: "done 0\n200",
  },
  {
    label: "a closed stdout does not hide an error",
    bash: "$SH --nodb --quiet | head -1",
    stdin: "throw new Error('x');\nfor (let i = 0; i < 1e5; i++) print(i);\n",
    stdout: "0",
    exit: 1,
  },
  {
    label: "a closed stdout ends a listing quietly",
    bash: "$SH --nodb --quiet --eval 'for (let i = 0; ; i++) print(i)' | head -1",
    stdout: "0",
    stderr: /^$/,
  },
  {
    label: "a SIGTERM handler can save its place",
    bash: `$SH $URI --quiet job.js >out & until [ -s out ]; do sleep 0.1; done; kill -TERM $!; wait $! && ${count()}`,
    files: {
      "job.js":
        "let stop = false; process.on('SIGTERM', () => { stop = true });\nprint('go'); while (!stop) sleep(100);\ndb.a.insertOne({ saved: true });",
    },
    stdout: "1",
  },
  {
    label: "a hang-up leaves a write running on the server",
    bash: `$SH $URI --quiet job.js >out & until [ -s out ]; do sleep 0.1; done; sleep 0.5; kill -HUP $!; sleep 3.5; ${
      count("{ done: 1 }")
    }`,
    files: {
      "job.js":
        "db.a.insertMany(Array.from({ length: 20 }, () => ({}))); print('go');\ndb.a.updateMany({ $where: 'sleep(100) || true' }, { $set: { done: 1 } })",
    },
    stdout: "20",
  },
  {
    label: "a transaction that was never committed is an error",
    args: online(
      "db.createCollection('a'); const s = db.getMongo().startSession(); s.startTransaction(); s.getDatabase(db.getName()).a.insertOne({}); 'migrated'",
    ),
    stderr: /commit/i,
    exit: 1,
  },
  {
    label: "the last --eval value prints whole",
    args: offline("Array.from({ length: 201 }, (_, i) => i)"),
    stdout: /\b200\s*\]$/,
  },
  {
    label: "a whole double stays one when written back",
    args: online(
      `db.a.insertOne({ p: Double(5), q: 1 }); const d = db.a.findOne(); d.q++; db.a.replaceOne({ _id: d._id }, d); typeof d.p + " " + ${
        typeOf("p")
      }`,
    ),
    stdout: "number double",
  },
  {
    label: "a double that is changed stays a double",
    args: online(
      `db.a.insertOne({ p: Double(5.5) }); const d = db.a.findOne(); d.p += 0.5; db.a.replaceOne({ _id: d._id }, d); ${
        typeOf("p")
      }`,
    ),
    stdout: "double",
  },
  {
    label: "documents that are read and inserted are the same bytes",
    args: online(
      `db.a.insertOne(new Map([["_id", 1], ["name", "x"], ["2024", [Double(1), 2]], ["r", BSONRegExp("a/b")], ["z", Double(-0)]])); db.b.insertMany(db.a.find().toArray()); ${
        hash("a")
      } === ${hash("b")}`,
    ),
    stdout: "true",
  },
  {
    label: "canonical JSON has the stored types",
    args: online("db.a.insertOne({ _id: 1, p: Double(2), big: Double(5e9) }); db.a.findOne()", "--json=canonical"),
    stdout: /"p": \{\s*"\$numberDouble": "2\.0"[^]*"big": \{\s*"\$numberDouble"/,
  },
  {
    label: "JSON lines keep a double a double",
    args: online("db.a.insertOne({ _id: 1, p: Double(2), n: 2 }); db.a.find()", "--format", "jsonl"),
    stdout: '{"_id":1,"p":2.0,"n":2}',
  },
  {
    label: "a command's reply is as in mongosh",
    args: online("({ ok: db.runCommand({ ping: 1 }).ok })", "--json=canonical"),
    json: { ok: { $numberInt: "1" } },
  },
  {
    label: "a null _id is kept",
    args: online("db.a.insertOne({ _id: null }); db.a.countDocuments({ _id: null })"),
    stdout: "1",
  },
  {
    label: "a boxed string is a string",
    args: online(`db.a.insertOne({ s: new String("ab") }); ${typeOf("s")}`),
    stdout: "string",
  },
  {
    label: "require gives the user's own package",
    args: offline("require('bson').mine"),
    files: {
      "node_modules/bson/package.json": '{"name":"bson","version":"0.0.1"}',
      "node_modules/bson/index.js": "exports.mine = true",
    },
    stdout: "true",
  },
  {
    label: "tojson of MinKey",
    args: offline("tojsononeline({ k: MinKey })"),
    stdout: /^\{\s+"k" : \{ "\$minKey" : 1 \} \}$/,
  },
  {
    label: "show works where code cannot await",
    args: online("db.a.insertOne({ x: 1 }); class A { constructor() { show('schema', 'a') } }; new A(); 'ok'"),
    stdout: /ok$/,
  },
  {
    label: "a link does not lead a write out of its grant",
    bash:
      `mkdir out elsewhere; ln -s ../elsewhere out/link; $SH --nodb --allow-write=out --eval 'fs.writeFileSync("out/link/f", "x")' 2>/dev/null; ls elsewhere | wc -l`,
    stdout: "0",
  },
  {
    label: "a Bulk that was never executed is named",
    args: online("const b = db.a.initializeUnorderedBulkOp(); b.insert({}); 'done'"),
    stdout: "done",
    stderr: /execute/,
  },
  {
    label: "undefined in a write's filter is pointed out",
    args: online("const o = {}; db.a.deleteMany({ owner: o.ownr }).acknowledged"),
    stdout: "true",
    stderr: /owner[^]*undefined|undefined[^]*owner/,
  },
  {
    label: "a write beside an open transaction is pointed out",
    args: online(
      "const s = db.getMongo().startSession(); s.startTransaction(); db.a.insertOne({}); s.abortTransaction(); db.a.countDocuments()",
    ),
    stdout: "1",
    stderr: /transaction/i,
  },
  {
    label: "the URI's decoding options count",
    bash: `$SH "$URI?promoteValues=false" --quiet --eval 'db.a.insertOne({ n: 1 }); db.a.findOne().n'`,
    stdout: "Int32(1)",
  },
] satisfies Command[];
