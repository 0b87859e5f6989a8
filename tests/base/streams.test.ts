import { assert } from "../support/assert.ts";
import { runCommand } from "../support/run.ts";

/** Runs a command into a pipe that is in non-blocking mode, and reads that slowly. */
const SLOW_READER = `import os, subprocess, sys, time
source, sink = os.pipe()
os.set_blocking(sink, False)
writer = subprocess.Popen(sys.argv[1:], stdout=sink)
os.close(sink)
for _ in range(5000):
    piece = os.read(source, 5000)
    if not piece: break
    sys.stdout.buffer.write(piece)
    time.sleep(0.002)
writer.kill()`;

Deno.test("nothing is lost or doubled in a non-blocking pipe that fills up", async () => {
  const numbers = Array.from({ length: 30_000 }, (_, index) => `${index}é`);
  const texts = [numbers.join("\n"), `${numbers.join()}\n`, ...numbers, ...numbers.map((each) => `\n${each}`)];
  const code = `import { writeAll } from "${import.meta.resolve("../../src/base/streams.ts")}";
    for (const text of JSON.parse(Deno.readTextFileSync("texts.json"))) writeAll("stdout", text);`;
  const { stdout, stderr } = await runCommand(["python3", "-c", SLOW_READER, Deno.execPath(), "eval", code], {
    files: { "texts.json": JSON.stringify(texts) },
  });
  assert.ok(stdout === texts.join(""), `${stdout.length} characters instead of ${texts.join("").length}. ${stderr}`);
});
