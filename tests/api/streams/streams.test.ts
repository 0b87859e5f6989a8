// sp, against a mock for a stream processing workspace.
import { Long } from "bson";
import { assert } from "../../support/assert.ts";
import { assertChecks, spawnShell } from "../../support/run.ts";
import { startWireServer, WIRE_PRELUDE } from "../../support/wire-server.ts";

const INVALID = { name: "MongoshInvalidInputError", code: "COMMON-10001" };
const pipeline = [{ $source: {} }];
const cursorId = Long.fromString("9007199254740993");
const opened = { processStreamProcessor: { name: "passing", cursorId }, startSampleStreamProcessor: { cursorId } };

function sends(call: string, ...commands: object[]): Record<string, [string, string]> {
  const expected = JSON.stringify(commands.map((command) => ({ ...command, $db: "admin" })));
  return { [call]: [`JSON.stringify(sent(() => ${call}))`, expected] };
}

Deno.test("sp drives a workspace", async (t) => {
  await using workspace = await startWireServer({
    role: "streams",
    replies: {
      ...opened,
      listStreamProcessors: { streamProcessors: [{ name: "a", state: "STARTED" }, { name: "b", stats: 7 }] },
      listStreamConnections: { connections: [{ name: "kafka" }] },
      listWorkspaceDefaults: { defaultTierSize: "SP10" },
      getStreamProcessorStats: { stats: { inputMessageCount: 3 } },
      "getMoreSampleStreamProcessor a": [
        { cursorId, messages: [{ n: 1 }, { n: 2 }] },
        { cursorId, messages: [] },
        { cursorId: Long.ZERO, messages: [{ n: Long.fromInt(3) }] },
      ],
      "getMoreSampleStreamProcessor passing": [
        { cursorId: 0, messages: [{ n: 4 }] },
        { ok: 0, code: 8, errmsg: "the source is gone" },
      ],
    },
  });
  await assertChecks(t, [workspace.uri()], {
    "setting up": [`${WIRE_PRELUDE}; globalThis.P = ${JSON.stringify(pipeline)}; undefined`, ""],
    "names": [
      'print(sp, sp.a.name); sp.getProcessor("process")',
      "Atlas Stream Processing a\nAtlas Stream Processor: process",
    ],
    ...sends('sp.createStreamProcessor("a", P)', { createStreamProcessor: "a", pipeline }),
    ...sends('sp.createStreamProcessor("a", P, { tier: "SP10" }).start({ x: 1 })', {
      createStreamProcessor: "a",
      pipeline,
      options: { tier: "SP10" },
    }, { startStreamProcessor: "a", x: 1 }),
    ...sends("sp.a.stop()", { stopStreamProcessor: "a" }),
    ...sends("sp.a.drop()", { dropStreamProcessor: "a" }),
    ...sends("sp.a.stats({ options: { verbose: true } })", {
      getStreamProcessorStats: "a",
      options: { verbose: true },
    }),
    ...sends("sp.a.modify(P, { x: 1 })", { modifyStreamProcessor: "a", x: 1, pipeline }),
    ...sends('sp.a.modify({ name: "b" })', { modifyStreamProcessor: "a", name: "b" }),
    ...sends("sp.listStreamProcessors({ x: 1 })[1].drop()", { listStreamProcessors: 1, filter: { x: 1 } }, {
      dropStreamProcessor: "b",
    }),
    "the list is plain data": [
      "sp.listStreamProcessors()",
      "[ { name: 'a', state: 'STARTED' }, { name: 'b', stats: 7 } ]",
    ],
    "connections": ["sp.listConnections()", "[ { name: 'kafka' } ]"],
    "defaults": ["sp.listWorkspaceDefaults().defaultTierSize", "SP10"],
    "stats": ["sp.a.stats().stats", "{ inputMessageCount: 3 }"],
    "a sample is printed to its end, and leaves the processor": [
      'sent(() => sp.a.sample()).map((c) => Object.keys(c)[0].slice(0, 5) + (c.cursorId ?? "")).join()',
      `{\n  n: 1\n}\n{\n  n: 2\n}\n{\n  n: Long('3')\n}\nstart${`,getMo${cursorId}`.repeat(3)}`,
    ],
    "process drops its processor": [
      "const commands = sent(() => sp.process(P, { x: 1 })); [commands[0].options, commands.at(-1).dropStreamProcessor]",
      "{\n  n: 4\n}\n[ { x: 1 }, 'passing' ]",
    ],
    "also after an error": [
      "sent(() => { try { sp.process(P); } catch (error) { print(error.message); } }).at(-1).dropStreamProcessor",
      "the source is gone\npassing",
    ],
    "a name is needed": ['sp.createStreamProcessor(" ", P)', INVALID],
    "a pipeline is needed": ['sp.createStreamProcessor("a", {})', INVALID],
    "process needs one too": ["sp.process()", INVALID],
    "modify takes one of its two forms": ["sp.a.modify({}, {})", INVALID],
  });
});

for (const [when, later] of [["waits", []], ["prints", [{ n: 2 }]]] as const) {
  Deno.test(`Ctrl+C drops the processor of sp.process() while it ${when}`, async () => {
    const getMoreSampleStreamProcessor = [{ cursorId, messages: [{ n: 1 }] }, { cursorId, messages: later }];
    // As from a workspace far away, the answer comes only after Ctrl+C has stopped waiting.
    const dropStreamProcessor = () => shell.prints("MongoshInterruptedError", "stderr").then(() => ({}));
    await using workspace = await startWireServer({
      role: "streams",
      replies: { ...opened, getMoreSampleStreamProcessor, dropStreamProcessor },
    });
    await using shell = await spawnShell([workspace.uri(), "--quiet", "--eval", "sp.process([])"]);
    await shell.prints("n: 1");
    shell.kill("SIGINT");
    const { exit, stderr } = await shell.outcome();
    assert.equal(exit, 130);
    assert.doesNotMatch(stderr, /could not drop/);
    assert.deepEqual(workspace.take("dropStreamProcessor"), [{ dropStreamProcessor: "passing", $db: "admin" }]);
  });
}
