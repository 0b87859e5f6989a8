import { Calls } from "../../src/shell/calls.ts";
import { openApi } from "../api/mongo-support.ts";
import { assert } from "../support/assert.ts";
import { startWireServer } from "../support/wire-server.ts";

const FOR_EVER = 2 ** 30;

Deno.test("Ctrl+C ends a call's pause, also one that starts just after it", async () => {
  await using server = await startWireServer({ role: "mongod" });
  await using api = await openApi(server.uri());
  const calls = new Calls(new Set([api.connection]), () => {});
  const outcomeOf = (pause) => pause.then(() => "waited", ({ name }) => name);
  const end = calls.begin({});
  const before = outcomeOf(calls.pause(FOR_EVER));
  const stopping = calls.stop();
  const during = outcomeOf(calls.pause(FOR_EVER));
  assert.deepEqual(await Promise.all([before, during]), ["MongoshInterruptedError", "MongoshInterruptedError"]);
  end();
  await stopping;
  assert.equal(await outcomeOf(calls.pause(1)), "waited");
});
