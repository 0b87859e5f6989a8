// Exit 0 means that all that a script started has finished, or was named on stderr.
import { assert } from "../../support/assert.ts";
import { runShell, spawnShell } from "../../support/run.ts";

const NAP = "const nap = (ms) => new Promise((go) => setTimeout(go, ms));";
/** A slow machine may be told what the shell is waiting for. */
const withoutNotice = (stderr) => stderr.replace(/^The script has reached its end.*\n/m, "");

/** Each script is given line by line, after a first line that defines `nap`, and ends with a statement of no value. */
async function assertEndings(t, cases, args = []) {
  for (const [label, [lines, stdout, ...warnings]] of Object.entries(cases)) {
    await t.step(label, async () => {
      const files = {
        "job.js": [NAP, ...lines, "void 0"].join("\n"),
        "lib.cjs": `${NAP}\nexports.work = async () => { await nap(60); console.log("lib") };
          exports.poll = async () => { for (;;) await nap(10) };`,
      };
      const outcome = await runShell(["--nodb", ...args, "job.js"], { files });
      const said = withoutNotice(outcome.stderr).split("\n").slice(0, -1);
      assert.deepEqual([outcome.stdout.trimEnd(), outcome.exit, said.length], [stdout, 0, warnings.length], said + "");
      warnings.forEach((warning, index) => assert.match(said[index], warning));
    });
  }
}

Deno.test("the end of a script waits for async code, whatever it waits on", (t) =>
  assertEndings(t, {
    "naps": [["(async () => { for (const n of [1, 2]) { await nap(60); print(n) } })()"], "1\n2"],
    "a then chain": [["nap(60).then(() => nap(60)).then(() => print('then'))"], "then"],
    "node:timers/promises": [["require('timers/promises').setTimeout(60).then(() => print('late'))"], "late"],
    "a poll by interval": [[
      "let ticks = 0, wake; const poll = setInterval(() => ++ticks === 70 && (clearInterval(poll), wake()), 10);",
      "(async () => { await new Promise((go) => wake = go); print(ticks) })()",
    ], "70"],
    "a module's function": [["require('./lib.cjs').work()"], "lib"],
    "an async generator": [[
      "async function* count() { for (let n = 0;; n++) { await nap(20); yield n } }",
      "(async () => { for await (const n of count()) if (n === 3) return print(n) })()",
    ], "3"],
    "a loop with a way out": [
      ["(async () => { let n = 0; while (true) { await nap(20); if (++n > 3) break } print(n) })()"],
      "4",
    ],
    "a wait that follows a long streak of microtasks": [[
      "const later = nap(60);",
      "(async () => { for (let n = 0; n < 1000; n++) await n; await later; print('late') })()",
    ], "late"],
    "a promise that is returned": [
      ["(async () => new Promise((go) => setTimeout(() => go(print('late')), 60)))()"],
      "late",
    ],
    "a promise library's promise": [[
      "const later = { then: (go) => setTimeout(go, 60) };",
      "(async () => { await later; nap(1).then(() => later).then(() => print('late')) })()",
    ], "late"],
    "a stream that throttles": [[
      "const slow = new stream.Writable({ write: (data, _, done) => setTimeout(() => done(print(`${data}`)), 40) });",
      "stream.pipeline(stream.Readable.from(['a', 'b']), slow, () => print('end'))",
    ], "a\nb\nend"],
    "a stream that is paused for a while": [[
      "const rows = stream.Readable.from(['a', 'b']);",
      "rows.on('data', (row) => { print(row); rows.pause(); setTimeout(() => rows.resume(), 40) })",
    ], "a\nb"],
    "a timer that falls due meanwhile": [["setTimeout(() => print('timer'), 50); nap(150).then(() => {})"], "timer"],
    "a beforeExit listener": [["process.once('beforeExit', () => nap(60).then(() => print('more')))"], "more"],
  }));

Deno.test("the end of a script waits for I/O", (t) =>
  assertEndings(t, {
    "Deno's own calls": [[
      "Deno.writeTextFile('f', 'x'.repeat(2e7)); process.on('exit', () => print(fs.statSync('f').size))",
    ], "20000000"],
    "a gzip stream": [[
      "const z = zlib.createGzip(); z.pipe(fs.createWriteStream('f.gz'));",
      "for (let i = 0; i < 2000; i++) z.write(i + '\\n'); z.end();",
      "process.on('exit', () => print(zlib.gunzipSync(fs.readFileSync('f.gz')).toString().split('\\n').length))",
    ], "2001"],
    "a child process": [["child_process.exec('sleep 0.2; echo child', (_, out) => print(out.trim()))"], "child"],
    "fetch": [[
      "const server = Deno.serve({ hostname: '127.0.0.1', port: 0, onListen() {} }, () => new Response('web'));",
      "fetch(`http://127.0.0.1:${server.addr.port}`, { signal: AbortSignal.timeout(6e5) }).then((r) => r.text())",
      "  .then((text) => (print(text), server.shutdown()))",
    ], "web"],
    "a worker pool": [["crypto.pbkdf2('a', 'b', 1e5, 4, 'sha1', (_, key) => print(key.length))"], "4"],
  }, ["-A"]));

Deno.test("what does not hold the exit is named", (t) =>
  assertEndings(t, {
    "a watchdog": [["setTimeout(() => print('late'), 6e5)"], "", /timer set at job\.js:2 did not fire/],
    "a heartbeat": [
      ["require('timers').setInterval(() => {}, 10)", "nap(60).then(() => print('done'))"],
      "done",
      /timer set at job\.js:2 was stopped/,
    ],
    "a heartbeat whose rounds overlap": [
      [
        "let open = 0; setInterval(async () => { open++; sleep(30); await nap(30); open-- }, 10);",
        "nap(100).then(() => {}); process.on('exit', () => print(open))",
      ],
      "0",
      /timer set at job\.js:2 was stopped/,
    ],
    "a heartbeat by for await": [
      ["(async () => { for await (const _ of require('timers/promises').setInterval(10)); })()"],
      "",
      /endless loop at job\.js:2/,
    ],
    "an async watchdog that loses a race": [
      ["const limit = async () => nap(6e5); Promise.race([nap(20), limit()]).then(() => print('won'))"],
      "won",
      /timer set at job\.js:1/,
    ],
    "a gzip stream that is never ended": [["zlib.createGzip().resume().write('a')"], "", /job\.js:2 was never ended/],
    "code that quit() keeps from going on": [
      ["(async () => { await null; print('late') })(); quit()"],
      "",
      /ready to go on/,
    ],
    "the loser of a race": [
      ["Promise.race([nap(20), nap(6e5)]).then(() => print('won'))"],
      "won",
      /timer set at job\.js:1 \(called from job\.js:2\)/,
    ],
    "an endless loop, with callers and a heartbeat": [
      [
        "async function poll() { while (true) await nap(10) }",
        "async function main() { await Promise.all([poll(), poll()]) }",
        "main().catch(print); setInterval(() => {}, 10); nap(100).then(() => print('done'))",
      ],
      "done",
      /endless loop at job\.js:2 /,
      /timer set at job\.js:4 /,
    ],
    "an endless loop of I/O": [
      ["(async () => { for (;;) await Deno.readTextFile('job.js') })()"],
      "",
      /loop at job\.js:2/,
    ],
    "an endless loop with a long streak of microtasks": [
      ["(async () => { for (;;) { for (let n = 0; n < 1000; n++) await n; await nap(6e5) } })()"],
      "",
      /loop at job\.js:2/,
    ],
    "an endless loop in a module": [["require('./lib.cjs').poll()"], "", /endless loop at lib\.cjs:3 /],
    "a function that nothing can wake": [
      ["(async () => { await new Promise(() => {}) })()"],
      "",
      /job\.js:2 never finished/,
    ],
    "the same, beside a heartbeat": [
      ["(async () => { await new Promise(() => {}) })()", "setInterval(() => {}, 10)"],
      "",
      /job\.js:2 never finished/,
      /timer set at job\.js:3 /,
    ],
    "a stream that quit() cuts short": [["zlib.createGzip().end('a'); quit()"], "", /some I\/O/],
    "work that quit() cuts short": [
      ["(async () => { sleep(6e5) })(); setTimeout(print, 6e5)", "quit()"],
      "",
      /timer set at job\.js:2 /,
      /call at job\.js:2 /,
    ],
  }));

Deno.test("nothing is named that has ended, or may be dropped", (t) =>
  assertEndings(t, {
    "timers": [["setInterval(print, 6e5).unref(); clearTimeout(setTimeout(print, 6e5)); sleep(1)"], ""],
    "a timer that an exit listener clears": [
      ["const t = setTimeout(print, 6e5); process.on('exit', () => t.close())"],
      "",
    ],
    "quit() from within": [["(async () => { await nap(10); process.stdout.write('a'); quit() })().catch(print)"], "a"],
    "quit() when a stream has ended": [
      ["readline.createInterface({ input: fs.createReadStream('job.js') }).on('close', () => quit())"],
      "",
    ],
    "quit() after a pipeline": [
      ["await stream.promises.pipeline(fs.createReadStream('job.js'), zlib.createGzip().resume()); quit()"],
      "",
    ],
    "a signal's time limit": [["AbortSignal.timeout(6e5).addEventListener('abort', print)"], ""],
    "quit() from an interval": [["setInterval(() => quit(), 10); await new Promise(() => {})"], ""],
    "web streams": [[
      "new Response(new Blob(['a']).stream().pipeThrough(new TransformStream())).text().then(print)",
    ], "a"],
  }));

Deno.test("a last value that nothing can settle is named, while a top-level await goes on waiting", async () => {
  const stuck = await runShell(["--nodb", "--eval", "sleep(1); (async () => { await new Promise(() => {}) })()"]);
  assert.deepEqual([stuck.stdout, stuck.exit], ["", 0]);
  assert.match(stuck.stderr, /--eval:1 never finished/);
  await using shell = await spawnShell(["--nodb", "--eval", "await new Promise(() => {})"]);
  await shell.prints(/waiting for the async code at --eval:1, and nothing/, "stderr");
  shell.kill("SIGTERM");
  assert.equal((await shell.outcome()).exit, 143);
});

Deno.test("standard input that is listened to is read to its end, and a long wait says what it is for", async () => {
  const code = "readline.createInterface({ input: process.stdin }).on('line', print); void 0";
  await using shell = await spawnShell(["--nodb", "--eval", code]);
  await shell.prints(/waiting for .*standard input/, "stderr");
  await shell.write("a\nb\n");
  await shell.closeInput();
  const { stdout, exit } = await shell.outcome();
  assert.deepEqual([stdout, exit], ["a\nb\n", 0]);
});

Deno.test("standard input that is no longer listened to does not hold the exit", async () => {
  const code =
    "const lines = readline.createInterface(process.stdin); lines.once('line', (l) => lines.close(print(l))); 1";
  await using shell = await spawnShell(["--nodb", "--eval", code]);
  await shell.write("yes\n");
  const { stdout, exit } = await shell.outcome();
  assert.deepEqual([stdout, exit], ["1\nyes\n", 0]);
});

Deno.test("an error in work that is waited for gives exit code 1, and Ctrl+C ends the wait", async () => {
  const failed = await runShell(["--nodb", "--eval", `${NAP} nap(60).then(() => { throw new Error("late") }); 1`]);
  assert.equal(failed.exit, 1);
  assert.match(failed.stderr, /late/);
  const code = `${NAP} nap(50).then(() => (print("waits"), nap(6e5))).then(print); void 0`;
  assert.equal((await runShell(["--nodb", "--eval", code], { interruptAfter: "waits" })).exit, 130);
});
