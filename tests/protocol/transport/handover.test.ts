import { handOver, HandoverWait } from "../../../src/protocol/transport/handover.ts";
import { SharedSlot } from "../../../src/protocol/transport/shared-slots.ts";
import { assert } from "../../support/assert.ts";
import { runShell } from "../../support/process.ts";
import { seededRandom } from "../../support/random.ts";

Deno.test("both sides agree on each handover, none overtakes the port, and the event loop gets its turns", () => {
  const random = seededRandom(3);
  const shared = new Int32Array(new SharedArrayBuffer(4 * SharedSlot.Count));
  const host = new HandoverWait(shared);
  let inARow = 0;
  let longest = 0;
  for (let round = 0; round < 2000; round++) {
    shared[SharedSlot.UnreadMessages] = Number(random.chance(0.02));
    let isHandedOver;
    const isTaken = host.after(() => isHandedOver = random.chance(0.98) && handOver(shared));
    assert.equal(isTaken, isHandedOver);
    assert.ok(!(isTaken && shared[SharedSlot.UnreadMessages]));
    assert.equal(handOver(shared), false);
    longest = Math.max(longest, inARow = isTaken ? inARow + 1 : 0);
  }
  assert.equal(longest, 16);
});

Deno.test("a tight loop of calls gets each its own answer, and stops at Ctrl+C", async () => {
  const code = `
    for (let i = 1; i <= 500; i++) {
      config.set("displayBatchSize", i);
      if (config.get("displayBatchSize") !== i) quit(3);
    }
    for (let i = 0; ; i++) {
      config.get("displayBatchSize");
      if (i === 500) print("looping");
    }`;
  const { stdout, exit } = await runShell(["--nodb", "--quiet", "--eval", code], { interruptAfter: "looping" });
  assert.deepEqual({ stdout, exit }, { stdout: "looping\n", exit: 130 });
});
