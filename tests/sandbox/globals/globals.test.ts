import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { assertChecks, runShell } from "../../support/run.ts";
import { DRIVER_VERSION, VERSION } from "../../../src/base/version.ts";
import manifest from "../../../deno.json" with { type: "json" };

Deno.test("the shell's globals", async (t) => {
  await using server = await startMongod();
  const files = {
    "lib/outer.js": "load(__dirname + '/inner.js'); var outerName = path.basename(__filename)",
    "lib/inner.js": "await null; function declared() { return db.a.countDocuments() }",
    "lib/typed.ts": "enum Size { Big = 3 }\nvar size: Size = Size.Big",
    "each.js": "module.exports = (list, visit) => list.map((item) => visit(item))",
    "main.js": "new Promise((resolve) => setTimeout(resolve, 20)).then(() => print(path.basename(__filename)))",
    "waits.js": "await new Promise((resolve) => setTimeout(resolve, 1))",
  };
  await assertChecks(t, [server.uri("shop")], {
    "db and collections print as their names": ["print(db, db.a.b, `${db}`, [db.a])", "shop shop.a.b shop [ shop.a ]"],
    "the same name gives the same object": ["[db.a === db.a, db.a.getDB() === db, db._name]", "[ true, true, 'shop' ]"],
    "use says what it did": [
      "[use('hr'), use('hr'), use('shop')].join()",
      "switched to db hr,already on db hr,switched to db shop",
    ],
    "a connection has its address as _uri": [
      "db.getMongo()._uri.includes(`${db.serverStatus().host.split(':')[1]}/shop`)",
      "true",
    ],
    "__proto__ is the prototype": [
      `db.__proto__.shout = function () { return this.getName().toUpperCase() };
       const heir = {}; heir.__proto__ = { a: 1 }; heir.__proto__ = 5;
       [db.getSiblingDB('hr').shout(), heir.a, Object.keys(heir), 'a'.__proto__ === String.prototype]`,
      "[ 'HR', 1, [], true ]",
    ],
    "a field named __proto__ stays a field": [
      `const json = '{"_id":1,"__proto__":{"a":{"__proto__":[1]}}}';
       db.odd.insertOne(JSON.parse(json)); db.odd.updateOne({}, [{ $replaceWith: { $literal: EJSON.parse(json) } }]);
       const copies = [db.odd.findOne(), db.odd.find().next(), db.runCommand({ find: 'odd' }).cursor.firstBatch[0],
         EJSON.deserialize(JSON.parse(json)), EJSON.serialize(JSON.parse(json)), Object.merge({}, JSON.parse(json), true)];
       copies.map((copy) => EJSON.stringify(copy) === json).join()`,
      "true,true,true,true,true,true",
    ],
    "db takes only a database": ["db = 5", { code: "COMMON-10002" }],
    "a cursor shows a page, and it goes on": [
      `db.a.insertMany([{ _id: 1 }, { _id: 2 }, { _id: 3 }]); DBQuery.shellBatchSize = 2;
       print(db.a.find()); print(it()); print(it()); DBQuery.shellBatchSize = undefined`,
      '[ { _id: 1 }, { _id: 2 } ]\nType "it" for more\n[ { _id: 3 } ]\nno cursor',
    ],
    "it does not send a failed query again": [
      "try { print(db.a.find({ $nope: 1 })); } catch (error) { print(error.codeName); } it()",
      "BadValue\nno cursor",
    ],
    "load nests, awaits and keeps declarations": [
      "[load('lib/outer.js'), outerName, declared()]",
      "[ true, 'outer.js', 3 ]",
    ],
    "load takes TypeScript": ["load('lib/typed.ts'); size", "3"],
    "load waits for a promise that ends the file": ["load('main.js')", "main.js\ntrue"],
    "import takes a CommonJS file": ["(await import('./each.js')).default([1], String)", "[ '1' ]"],
    "import finds a file without its extension": ["typeof (await import('./each')).default", "function"],
    "a package that is not installed": ["require('left-out')", { code: "MODULE_NOT_FOUND", message: /'left-out'/ }],
    "console.table and console.dir print as in Node": [
      "console.table([{ a: 'x' }]); console.dir({ a: 'x' })",
      /│ \(index\) │ a {3}│\n.*\n│ 0 {7}│ 'x' │\n.*\n\{ a: 'x' \}$/,
    ],
    "crypto makes UUIDs": [
      "[crypto.randomUUID().length, (await import('node:crypto')).randomUUID().length]",
      "[ 36, 36 ]",
    ],
    "quit with a message is no success": ["quit('failed')", { code: "COMMON-10001" }],
    "tojson of a cursor names the way out": ["tojson({ all: db.a.find() })", { message: /toArray/ }],
    "a write's result has help": ["db.none.deleteOne({}).help()", /^DeleteResult[^]*deletedCount +How many/],
    "a bulk error's result has its parts by place": [
      `const upsert = { updateOne: { filter: { _id: 7 }, update: { $set: { a: 1 } }, upsert: true } };
       try { db.parts.bulkWrite([upsert, { insertOne: { document: { _id: 7 } } }]) } catch ({ result }) {
         print(result.getWriteErrorAt(0).index, result.getUpsertedIdAt(0), [result.getWriteErrorAt(1)]) }`,
      "1 { index: 0, _id: 7 } [ undefined ]",
    ],
    "load names a missing file": ["load('nope.js')", { code: "ENOENT", message: /nope\.js/ }],
    "load of a script that awaits is loud where it cannot": ["new class { constructor() { load('waits.js') } }", {
      message: /Cannot wait/,
    }],
    "a call is right in a setter, a generator and a library": [
      `const counter = { set of(id) { this.n = db.a.countDocuments({ _id: id }) } }; counter.of = 1;
       function* ids() { for (const { _id } of db.a.find()) yield db.a.findOne({ _id })._id }
       ;[counter.n, [...ids()], require('./each.js')([2], (_id) => db.a.findOne({ _id }))]`,
      "[ 1, [ 1, 2, 3 ], [ { _id: 2 } ] ]",
    ],
    "a timer runs during a sleep that blocks": [
      "let isDone = false; setTimeout(() => isDone = true, 5); [1, 2].sort(() => { while (!isDone) sleep(1) }); isDone",
      "true",
    ],
    "but not one that has been closed": [
      `const fired = [], start = () => setTimeout(() => fired.push(1), 1);
       start().close(); require('timers').clearTimeout(start()); [1, 2].sort(() => sleep(20)); fired`,
      "[]",
    ],
    "process.exit with a message is no success": ["process.exit('failed')", { code: "COMMON-10001" }],
    "async functions overlap their calls": [
      `const order = []; const slow = async (ms, name) => { db.a.findOne({ $where: 'sleep(' + ms + ') || true' }); order.push(name) };
       await Promise.all([slow(600, 'slow'), slow(0, 'quick')]); order`,
      "[ 'quick', 'slow' ]",
    ],
    "two async functions share a cursor without loss": [
      `const cursor = db.a.find().batchSize(1), ids = [];
       const read = async () => { for (let doc; doc = cursor.next();) ids.push(doc._id) };
       await Promise.all([read(), read()]); ids.sort()`,
      "[ 1, 2, 3 ]",
    ],
    "an error keeps its class, fields and labels": [
      `try { db.a.insertMany([{ _id: 1 }]) } catch (e) { print(e instanceof Error, e.constructor.name, e.writeErrors[0].code,
         e.writeErrors[0].getOperation(), e.hasErrorLabel('x'), /checks\\.js:\\d+/.test(e.stack), /src.sandbox/.test(e.stack)) }`,
      "true MongoBulkWriteError 11000 { _id: 1 } false true false",
    ],
    "a write error has its own text": [
      "try { db.a.insertMany([{ _id: 1 }]) } catch (e) { print(`${e.writeErrors[0]}`.slice(0, 24)) }",
      'WriteError({"code":11000',
    ],
    "an invalid date is not stored as 1970": ["db.a.insertOne({ at: new Date('nope') })", { message: /Invalid Date/ }],
    "a cursor is not stored as {}": ["db.a.insertOne({ rows: db.a.aggregate([]) })", { message: /toArray/ }],
    "a regular expression keeps its s flag": [
      "db.r.insertOne({ s: 'a\\nb' }); db.r.countDocuments({ s: /a.b/s })",
      "1",
    ],
    "connect and Mongo open further connections": [
      "const uri = db.getMongo().getURI(); [connect(uri).getName(), new Mongo(uri) instanceof Mongo, Mongo(uri).getDB('x').getName()]",
      "[ 'shop', true, 'x' ]",
    ],
    "config checks its values": ["config.set('inspectDepth', 'x')", /must be a positive integer/],
    "config acts at once": [
      "config.set('inspectDepth', 0); print({ a: { b: 1 } }); void config.reset('inspectDepth')",
      "{ a: [Object] }",
    ],
    "a script may take any global's name": [
      "name = 1; close = 2; fs = 3; hostname = 4; [name, close, fs, hostname]",
      "[ 1, 2, 3, 4 ]",
    ],
    "buildInfo and version": ["[buildInfo().version, version()].join()", `${VERSION},2.12.0`],
  }, { files });
});

Deno.test("log writes entries without secrets, and only when used", async () => {
  const code = `log.info("start", { uri: "mongodb://ann:cret99@db/x" }); log.debug("step", undefined, 2);
    print(fs.readFileSync(log.getPath(), "utf8").trim())`;
  const { stdout } = await runShell(["--nodb", "--allow-read", "--eval", code]);
  assert.deepEqual(
    stdout.trim().split("\n").map((line) => JSON.parse(line)).map(({ s, msg, attr }) => [s, msg, attr]),
    [
      ["I", "start", { uri: "mongodb://ann:<redacted>@db/x" }],
      ["D2", "step", undefined],
    ],
  );
});

Deno.test("log takes errors, and hides a typed password that JSON would escape", async () => {
  const stdin = `typed = passwordPrompt(), 0;
a"b\\cd
    failure = new RangeError('no ' + typed); log.error('one', failure); log.warn('two', { failure, at: 1 });
    fs.readFileSync(log.getPath(), 'utf8').trim()`;
  const { stdout } = await runShell(["--nodb", "--allow-read"], { stdin });
  const [one, two] = stdout.trim().split("\n").slice(-2).map((line) => JSON.parse(line).attr);
  assert.deepEqual([one.name, one.message, two], ["RangeError", "no <redacted>", { failure: one, at: 1 }]);
});

Deno.test("~/.mongoshrc.js runs before piped input, unless --norc", async () => {
  const files = { "../home/.mongoshrc.js": "var greeting = 'from rc'" };
  const run = async (...args) =>
    (await runShell(["--nodb", ...args], { files, stdin: "globalThis.greeting ?? 'none'" })).stdout;
  assert.deepEqual([await run(), await run("--norc")], ["from rc\n", "none\n"]);
});

Deno.test("passwordPrompt takes a line of piped input", async () => {
  const { stdout, stderr } = await runShell(["--nodb"], { stdin: "passwordPrompt().length;\nopen sesame\n" });
  assert.deepEqual([stdout, stderr], ["11\n", "Enter password: \n"]);
});

Deno.test("the versions in the source are those of deno.json", () => {
  assert.deepEqual([VERSION, `npm:mongodb@${DRIVER_VERSION}`], [manifest.version, manifest.imports.mongodb]);
});
