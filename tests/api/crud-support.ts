// Runs checks of reads and writes on a real mongod, through a relay that shows the commands as they were sent.
import { assertResult, type Expected, runChecks } from "../support/checks.ts";
import { startMongod } from "../support/mongod.ts";
import { startWireServer, WIRE_PRELUDE, type WireServerOptions } from "../support/wire-server.ts";

export const INVALID_INPUT = { name: "MongoshInvalidInputError", code: "COMMON-10001" };
export const INVALID_ARGUMENT = { name: "MongoInvalidArgumentError" };

const PRELUDE = `${WIRE_PRELUDE}
  globalThis.c = db.c;
  globalThis.line = (value) => util.inspect(value, { breakLength: Infinity, compact: true, depth: null });
  globalThis.commands = (action) => EJSON.serialize(sent(action)).map(({ $db, $readPreference, ...command }) => command);
  globalThis.command = (action) => commands(action)[0];
  globalThis.ids = (cursor = c.find()) => cursor.toArray().map(({ _id }) => _id);
  globalThis.thrown = (action) => { try { action(); } catch (error) { return error; } };
  globalThis.refill = () => {
    db.runCommand({ delete: "c", deletes: [{ q: {}, limit: 0 }] });
    const documents = [{ _id: 1, a: 1, s: "x" }, { _id: 2, a: 1, s: "X" }, { _id: 3, a: 2, list: [1, 2] }];
    db.runCommand({ insert: "c", documents });
  };
  db.runCommand({ createIndexes: "c", indexes: [{ key: { a: 1 }, name: "a_1" }] });`;

/**
 * Each check starts with the same three documents in `c`, which has an index on `a`.
 * `line(value)` is a value on one line, `command(action)` what an action sends, `ids(cursor)` the `_id`s of a cursor.
 */
export async function assertCrud(
  t: Deno.TestContext,
  checks: Record<string, [code: string, expected: Expected]>,
  role: WireServerOptions["role"] = "mongod",
): Promise<void> {
  await using mongod = await startMongod();
  await using relay = await startWireServer({ role, version: "6.0.5", forwardTo: mongod });
  const entries = Object.entries(checks);
  const code = Object.fromEntries(entries.map(([label, [code]]) => [label, `refill();\n${code}`]));
  const results: Record<string, Parameters<typeof assertResult>[0]> = await runChecks([relay.uri()], {
    prelude: PRELUDE,
    ...code,
  });
  assertResult(results.prelude, /./);
  for (const [label, [, expected]] of entries) await t.step(label, () => assertResult(results[label], expected));
}
