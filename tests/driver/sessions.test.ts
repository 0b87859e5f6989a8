import { openApi } from "../api/mongo-support.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";

Deno.test("ending many sessions does not look through the pool for each", async () => {
  await using server = await startMongod();
  await using api = await openApi(server.uri());
  const sessions = Array.from({ length: 2000 }, () => api.connection.client.startSession());
  let looks = 0;
  for (const { serverSession } of sessions) serverSession.hasTimedOut = () => (looks++, false);
  for (const session of sessions) await session.endSession();
  // The driver alone looks two million times.
  assert.ok(looks >= 2000 && looks < 100_000, `${looks} looks`);
});
