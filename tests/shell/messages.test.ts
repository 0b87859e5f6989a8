import type { Failure } from "../../src/protocol/messages.ts";
import { checkedMessage } from "../../src/shell/checked-message.ts";
import { assert } from "../support/assert.ts";
import { shellInProcess } from "../support/in-process.ts";

function fail(): never {
  throw new RangeError("a bug of the host's");
}

Deno.test("a malformed message is dropped, and a field of the wrong type is replaced", () => {
  const malformed = [
    ...[null, undefined, 1, "exit", { type: "constructor" }, { type: "request" }, { type: "done", id: {} }],
    ...[{ type: "release", handle: 1 }, { type: "used", database: null }, { type: "unset", name: "A=B" }],
  ];
  assert.deepEqual(malformed.filter(checkedMessage), []);
  assert.deepEqual(checkedMessage({ type: "exit", code: "0" }), { type: "exit", code: 1 });
  assert.deepEqual(checkedMessage({ type: "done", id: 1, result: { text: 5, failure: { name: "E", text: [] } } }), {
    type: "done",
    id: 1,
    result: { failure: { name: "E", message: "", text: "" } },
  });
});

Deno.test("a fault of the host's own while it handles a message is reported", async () => {
  const reported = Promise.withResolvers<Failure>();
  await using shell = shellInProcess({ onExit: fail, onUncaught: reported.resolve });
  void shell.evaluate({ source: "quit()", result: "discard" });
  assert.match((await reported.promise).text, /^Internal error of dmsh: RangeError: a bug of the host's\n +at /);
});

Deno.test("where not even that can be reported, the shell exits with 1", async () => {
  const exited = Promise.withResolvers<number>();
  await using shell = shellInProcess({ onExit: exited.resolve, onUncaught: fail });
  await shell.evaluate({ source: "setTimeout(() => null.x)", result: "discard" });
  assert.equal(await exited.promise, 1);
});
