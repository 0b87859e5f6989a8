import { createBsonGlobals } from "../../src/bson/helpers/globals.ts";
import { HELPER_GROUPS } from "../../src/catalog/methods/helpers.ts";
import { METHOD_TABLE } from "../../src/catalog/methods/table.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { assertChecks, runShell } from "../support/run.ts";
import { startTerminal } from "../support/terminal.ts";

const HELPERS = Object.assign({}, ...Object.values(HELPER_GROUPS).map(({ helpers }) => helpers));

/** In this order, code that classes share is first taken by a class that it must not be named after. */
const OBJECTS = {
  AggregationCursor: "db.a.aggregate([])",
  Cursor: "db.a.find()",
  ExplainableCursor: "db.a.explain().find()",
  ShellApi: "globalThis",
  Database: "db",
  Collection: "db.a",
  Mongo: "db.getMongo()",
  Session: "db.getMongo().startSession()",
  Bulk: "db.a.initializeOrderedBulkOp()",
  BulkFindOp: "db.a.initializeOrderedBulkOp().find({})",
  Explainable: "db.a.explain()",
  PlanCache: "db.a.getPlanCache()",
  ReplicaSet: "rs",
  Shard: "sh",
  ShellConfig: "config",
  ShellLog: "log",
};

function wrongHelp(object: string, entries: object): string {
  return `const object = ${object};
    Object.entries(${JSON.stringify(entries)}).filter(([path, { example }]) => {
      const member = path.split(".").reduce((owner, key) => owner?.[key], object);
      return !String(member?.help?.()).includes("Example:\\n  " + example);
    }).map(([path]) => path).join()`;
}

const HINTS = {
  "db.orders.fnid()": "did you mean find()?",
  "db.getCollectionName()": "did you mean getCollectionNames()?",
  "var cursor = db.orders.find(); cursor.limt(1)": "did you mean limit()?",
  "db.orders.find().sort({ a: 1 }).toarray()": "did you mean toArray()?",
  "for (const each of db.orders.agregate([]));": "did you mean aggregate()?",
  "((local) => local.insertOen({}))(db.orders)": "did you mean insertOne()?",
  "rs.stauts()": "did you mean status()?",
  "console.lgo(1)": "did you mean log()?",
  "show colections": "did you mean show collections?",
  "ObjectID()": "did you mean ObjectId?",
  "printjsn(1)": "did you mean printjson?",
  "db.orders.limit(1)": "limit() is a method of a cursor, as in db.orders.find().limit().",
  "shw dbs": "did you mean show dbs?",
  "help find": 'did you mean help("find")?',
  "help db.orders": "did you mean help(db.orders)?",
  "db.order-log.find()": 'did you mean db.getCollection("order-log")?',
  [`${"1; ".repeat(40)}db.a.find(); db.user-events.eu.drop()`]: 'did you mean db.getCollection("user-events.eu")?',
  "db.logs-2024-01.find()": 'did you mean db.getCollection("logs-2024-01")?',
  "db.logs.2024.find()": 'did you mean db.getCollection("logs.2024")?',
  "'db.a-b.find()'; printjsn(1)": "did you mean printjson?",
  "shop> db.orders.find()": `this line starts with a shell's prompt, "shop>": remove that.`,
  "@prod rs0 [primary] shop> 1": `this line starts with a shell's prompt, "@prod rs0 [primary] shop>": remove that.`,
  "db.orders.nothingLikeIt()": undefined,
  "({}).fnid()": undefined,
  "x": undefined,
};

Deno.test("help", async (t) => {
  await using server = await startMongod();
  const classes = Object.entries(OBJECTS).map(([className, object]) => [
    `each method of ${className} has its own`,
    [wrongHelp(object, METHOD_TABLE[className].methods), ""],
  ]);
  const examples = Object.entries(HELPERS).filter(([path]) =>
    !/^(cat|ls|cd|mkdir|\w*Files?|(get)?hostname|printjson.*)$/i.test(path)
  );
  await assertChecks(t, [server.uri()], {
    ...Object.fromEntries(classes),
    "each helper has its own": [wrongHelp("globalThis", HELPERS), ""],
    "the helpers' examples run": [`${examples.map(([, { example }]) => example).join(";\n")}; "ran"`, "ran"],
    "the shell has no global without help": [
      `Object.getOwnPropertyNames(globalThis).filter((name) => {
        const { value } = Object.getOwnPropertyDescriptor(globalThis, name);
        const isOurs = /^[a-z_]/.test(name)
          ? !${JSON.stringify(Object.getOwnPropertyNames(globalThis))}.includes(name)
          : ${JSON.stringify(Object.keys(createBsonGlobals(() => {})))}.includes(name);
        return isOurs && typeof value === "function" && name !== "help" && !value.help;
      }).join()`,
      "",
    ],
    "the assertions are all listed": [
      `Object.keys(assert).filter((name) => !(name in require("assert")) && !assert[name].help).join()`,
      "",
    ],
    "the first page": ["help", /^Commands\n {2}use shop[^]*\nMore help\n/],
    "an object lists its methods": ["db.help()", /^ {2}getCollectionNames +\w/m],
    "without brackets too": ["db.a.help", /^ {2}insertOne +\w/m],
    "a method has options": ["db.a.updateOne.help()", /^Collection\.updateOne\(\)[^]*Options:\n {2}upsert /],
    "shared methods have a neutral name": ["db.a.find().toArray.help", /^cursor\.toArray\(\)/],
    "a BSON value": ["NumberLong('1').help()", /^Long\(\)/],
    "of an object": ["String(help(db.a)) === String(db.a.help())", "true"],
    "by name": ['help("find")', /^Collection\.find\(\)[^]*See also: .*Bulk\.find\(\)/],
    "by path": ['help("rs.status")', /^rs\.status\(\)/],
    "by a word": ['help("balancer")', /sh\.startBalancer\(\)/],
    "use without a name": ["use()", { message: /use needs the name of a database, as in: use shop/ }],
    "of something else": ["help(3)", { name: "MongoshInvalidInputError" }],
    "a script may have a help of its own": [
      "const id = ObjectId(); id.help = print.help = 1; id.help + print.help",
      "2",
    ],
    "show's help has the topics of show": [
      `let topics;
      try { show("x"); } catch (error) { topics = error.message.split("are: ")[1].split(", "); }
      topics.filter((topic) => !String(show.help).includes("\\n  " + topic + " ")).join()`,
      "automationNotices,nonGenuineMongoDBCheck",
    ],
  });

  await t.step("a misspelt name gets a hint under JavaScript's own error", async () => {
    const stdin = Object.keys(HINTS).map((line) => `${line}\nconsole.error("@@");\n`).join("");
    const reports = (await runShell([server.uri(), "--quiet"], { stdin })).stderr.split("@@\n");
    assert.match(reports[0], /^TypeError: db\.orders\.fnid is not a function\n/);
    const hints = Object.keys(HINTS).map((line, index) => [line, /^Hint: ([^]*)\n/m.exec(reports[index])?.[1]]);
    assert.deepEqual(Object.fromEntries(hints), HINTS);
  });
});

Deno.test("help is wrapped to the terminal", async () => {
  await using terminal = await startTerminal(["--nodb", "--quiet", "--eval", "help"], { columns: 56, rows: 50 });
  assert.equal(await terminal.exited, 0);
  assert.match(terminal.screen(), /^ {16}Explains any method, with its options\n {16}and an example$/m);
});
