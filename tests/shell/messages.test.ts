import type { Failure } from "../../src/protocol/messages.ts";
import { checkedMessage } from "../../src/shell/checked-message.ts";
import { SettingsStore } from "../../src/shell/config/store.ts";
import { Grants } from "../../src/shell/grants/grants.ts";
import type { ShellOptions } from "../../src/shell/options.ts";
import { Shell } from "../../src/shell/shell.ts";
import { assert } from "../support/assert.ts";

function startShell(handlers: Pick<ShellOptions, "onExit" | "onUncaught">): Shell {
  return new Shell({
    grants: new Grants({}, { scriptPaths: [] }),
    settings: new SettingsStore(undefined, assert.fail),
    sandbox: {
      isInteractive: true,
      isAtTerminal: false,
      colors: false,
      deepInspect: true,
      guardFormulas: false,
      args: [],
    },
    isReadOnly: false,
    warn: assert.fail,
    redact: (text) => text,
    askPassword: assert.fail,
    ...handlers,
  });
}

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
  await using shell = startShell({ onExit: fail, onUncaught: reported.resolve });
  void shell.evaluate({ source: "quit()", result: "discard" });
  assert.match((await reported.promise).text, /^Internal error of dmsh: RangeError: a bug of the host's\n +at /);
});

Deno.test("where not even that can be reported, the shell exits with 1", async () => {
  const exited = Promise.withResolvers<number>();
  await using shell = startShell({ onExit: exited.resolve, onUncaught: fail });
  await shell.evaluate({ source: "setTimeout(() => null.x)", result: "discard" });
  assert.equal(await exited.promise, 1);
});
