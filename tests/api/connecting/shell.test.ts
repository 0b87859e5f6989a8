// Logging in through the real command line, to a server that insists on it.
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { runShell } from "../../support/run.ts";
import { startTerminal } from "../../support/terminal.ts";
import { clientOf } from "./command-line.ts";

const PASSWORD = "hün@ter%2#";
const SHOWN = /ter(%2|%252)/;

Deno.test("a password logs in, and is never shown", async (t) => {
  await using server = await startMongod({ flags: ["--auth"] });
  await using client = await clientOf(server.host);
  await client.db("admin").command({ createUser: "ann", pwd: PASSWORD, roles: ["root"] });
  const again = "print('count', new Mongo(db.getMongo().getURI()).getDB('shop').a.countDocuments())";
  const tell =
    "print(db.getMongo().getURI(), db.getMongo(), process.argv, Deno.args, process.title, Deno.env.toObject())";
  const code = ["--verbose", "--eval", `${tell}; ${again}`];
  const sources = {
    "-p": [[server.host, "-u", "ann", "-p", PASSWORD], {}],
    "the URI": [[`mongodb://ann:${encodeURIComponent(PASSWORD)}@${server.host}`], {}],
    "DMSH_PASSWORD": [[server.host, "-u", "ann"], { env: { DMSH_PASSWORD: PASSWORD } }],
    "a pipe": [[server.host, "-u", "ann"], { stdin: `${PASSWORD}\n` }],
  };
  for (const [source, [args, options]] of Object.entries(sources)) {
    await t.step(`from ${source}`, async () => {
      const { stdout, stderr, exit } = await runShell([...args, ...code], options);
      assert.equal(exit, 0, stderr);
      assert.match(stdout, /^count 0$/m);
      assert.doesNotMatch(stdout + stderr, SHOWN);
    });
  }

  await t.step("from the prompt", async () => {
    await using terminal = await startTerminal([server.host, "-u", "ann", "--eval", again]);
    await terminal.sees("Enter password:");
    await terminal.enter(PASSWORD);
    await terminal.sees("count 0");
    assert.doesNotMatch(terminal.output(), SHOWN);
  });

  await t.step("a wrong one fails, with advice", async () => {
    const { stdout, stderr, exit } = await runShell([server.host, "-u", "ann", "-p", `${PASSWORD}!`, "--eval", "1"]);
    assert.deepEqual([stdout, exit], ["", 1]);
    assert.match(stderr, /^MongoServerError: Authentication failed\.\nThe login failed/);
    assert.doesNotMatch(stderr, SHOWN);
  });
});
