// A real upgrade. DMSH_OLDER_MONGOD names a mongod of the release before the tests' own.
import { identifyMongod, seriesOf } from "../../src/local/version.ts";
import { assert } from "../support/assert.ts";
import { mongodPath } from "../support/mongod.ts";
import { runShell } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";
import { evaluate, pidOf, refusal, stay, stopped, withoutWaits, writeScript } from "./support.ts";

const olderPath = Deno.env.get("DMSH_OLDER_MONGOD");
const NOTES = "db.notes.distinct('_id').join()";
const FEATURES = "db.adminCommand({ getParameter: 1, featureCompatibilityVersion: 1 }).featureCompatibilityVersion";

Deno.test("--local takes real data to the next release", { ignore: !olderPath }, async (t) => {
  await using root = await scratchFolder();
  const folder = root.join("db");
  const [older, newer] = [await identifyMongod(olderPath!), await identifyMongod(await mongodPath())];
  const [from, to] = [seriesOf(older.version), seriesOf(newer.version)];
  const withOlder = { DMSH_MONGOD: older.path };
  async function run(mongod: string, code: string) {
    const outcome = await runShell([`--local=${folder}`, "--quiet", "--eval", code], { env: { DMSH_MONGOD: mongod } });
    assert.equal(outcome.exit, 0, outcome.stderr);
    return withoutWaits(outcome);
  }
  const advisedIn = (text: string) => text.match(/db\.adminCommand\(.*\)/)![0];
  let finish = "";

  await t.step("but not while another shell runs the older server, and says so", async () => {
    await using first = await stay(folder, "db.notes.insertOne({ _id: 'a' })", "", { env: withOlder });
    await first.prints("ready");
    const { stdout, stderr } = await run(newer.path, "db.version()");
    assert.equal(stdout, `${older.version}\n`);
    assert.match(stderr, new RegExp(`^Joining MongoDB ${older.version},.*${newer.version}.*close every shell`));
    await first.leave();
  });

  await t.step("the newer server opens it, and tells how to finish", async () => {
    const { stdout, stderr } = await run(newer.path, `db.notes.insertOne({ _id: 'b' }); ${FEATURES}.version`);
    assert.equal(stdout, `${from}\n`);
    assert.match(stderr, new RegExp(`^Upgrading .* ${older.version} to ${newer.version}.\n.*features of ${from},`));
    finish = advisedIn(stderr);
  });

  await t.step("until then, the older one can have it back", async () => {
    assert.deepEqual(await run(older.path, NOTES), {
      stdout: "a,b\n",
      stderr: `Returning the data in ${folder} from MongoDB ${newer.version} to ${older.version}.\n`,
      exit: 0,
    });
  });

  await t.step("an upgrade that a crash cuts short keeps the older one out, with the way on", async () => {
    const failing = await writeScript(
      root.join("mongod"),
      `exec "${newer.path}" "$@" --setParameter enableTestCommands=1`,
    );
    const code = `db.adminCommand({ configureFailPoint: "failUpgrading", mode: "alwaysOn" });
      try { ${finish} } catch {}
      db.adminCommand({ fsync: 1 }); db.notes.insertOne({ _id: 'c' })`;
    await using shell = await stay(folder, code, "", { env: { DMSH_MONGOD: failing } });
    await shell.prints("ready");
    Deno.kill(await pidOf(folder), "SIGKILL");
    await stopped(folder);
    await shell.leave();
    const said = await refusal(folder, withOlder);
    assert.match(said, new RegExp(`was cut short. Set DMSH_MONGOD to a mongod ${to},`));
    assert.equal(advisedIn(said), finish);
  });

  await t.step("the command that it names finishes the upgrade, with nothing lost", async () => {
    const { stdout, stderr } = await run(newer.path, `${finish}; print(${NOTES}); ${FEATURES}`);
    assert.equal(stdout, `a,b,c\n{ version: '${to}' }\n`);
    assert.equal(
      stderr,
      `A change of the data's feature version to ${to} was cut short. To finish it, run ${finish}\n`,
    );
  });

  await t.step("then the older one is refused, even without the record", async () => {
    const wayOut = new RegExp(`cannot open the data.*Set DMSH_MONGOD to a mongod ${to},`);
    assert.match(await refusal(folder, withOlder), wayOut);
    await Deno.remove(root.join("db/dmsh-local.json"));
    assert.match(await refusal(folder, withOlder), wayOut);
    assert.equal(await evaluate(folder, NOTES), "a,b,c");
  });
});
