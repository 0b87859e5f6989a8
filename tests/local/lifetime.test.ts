import { cpSync, existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { serverRuns } from "../../src/local/mongod-process.ts";
import { assert } from "../support/assert.ts";
import { runShell } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startTerminal } from "../support/terminal.ts";
import { evaluate, pidOf, stay, stopped, withoutWaits } from "./support.ts";

const COUNT = "db.notes.countDocuments()";
const onLinux = Deno.build.os === "linux";

function tcpSocketsOf(pid) {
  const table = ["tcp", "tcp6"].map((name) => `/proc/${pid}/net/${name}`).filter(existsSync)
    .flatMap((path) => readFileSync(path, "utf8").split("\n"));
  const inodes = table.map((row) => `socket:[${row.trim().split(/\s+/)[9]}]`);
  return readdirSync(`/proc/${pid}/fd`).filter((fd) => {
    try {
      return inodes.includes(readlinkSync(`/proc/${pid}/fd/${fd}`));
    } catch {
      return false;
    }
  });
}

Deno.test("--local", async (t) => {
  await using home = await scratchFolder();
  const folder = home.join("dmsh", "local");

  await t.step("is a replica set in the user's data folder, which stops with the shell", async () => {
    const code = `const session = db.getMongo().startSession();
      session.withTransaction(() => session.getDatabase("test").notes.insertOne({ _id: "first" }));
      db.hello().setName`;
    const outcome = await runShell(["--local", "--quiet", "--eval", code], { env: { XDG_DATA_HOME: home.path } });
    assert.deepEqual(withoutWaits(outcome), { stdout: "local\n", stderr: "", exit: 0 });
    assert.equal(await serverRuns(folder), false);
    assert.equal((await Deno.stat(folder)).mode & 0o777, 0o700);
    const record = JSON.parse(await Deno.readTextFile(join(folder, "dmsh-local.json")));
    assert.equal(record.format, 1);
    assert.match(record.serverVersion, /^\d+\.\d+\.\d+/);
    assert.equal(record.featureVersion, record.serverVersion.split(".", 2).join("."));
  });

  await t.step("is shared by shells that start at once, opens no port, and stops with the last", async () => {
    const insert = "db.notes.insertOne({})";
    await using one = await stay(folder, insert, COUNT);
    await using other = await stay(folder, insert, `${insert}; ${COUNT}`);
    await Promise.all([one.prints("ready"), other.prints("ready")]);
    if (onLinux) assert.deepEqual(tcpSocketsOf(await pidOf(folder)), []);
    assert.equal(await one.leave(), "3");
    assert.equal(await other.leave(), "4");
    assert.equal(await serverRuns(folder), false);
  });

  await t.step("loses no acknowledged write when the server is killed, and stops when its shells are", async () => {
    const killed = "db.runCommand({ serverStatus: 1 }).pid";
    await using writer = await stay(folder, `for (let n = 1; ; n++) { db.counted.insertOne({ _id: n }); print(n) }`);
    await writer.prints("\n50\n");
    const pid = await pidOf(folder);
    Deno.kill(pid, "SIGKILL");
    await stopped(folder);
    writer.kill("SIGKILL");
    const acknowledged = Number((await writer.outcome()).stdout.match(/^\d+$/gm).at(-1));

    const check = `print(db.counted.countDocuments({ _id: { $lte: ${acknowledged} } }), ${killed} != ${pid})`;
    await using starter = await stay(folder, check);
    await starter.prints("ready");
    assert.equal(starter.output.stdout, `${acknowledged} true\nready\n`);

    await using guest = await stay(folder, "", "db.notes.insertOne({}); print('written'); sleep(1e6)");
    await guest.prints("ready");
    starter.kill("SIGKILL");
    await starter.outcome();
    await Deno.writeTextFile(join(guest.cwd, "leave"), "");
    await guest.prints("written");
    guest.kill("SIGKILL");
    await stopped(folder);
  });

  await t.step("opens a copy with a long, odd path, loose permissions and an abandoned lease", async () => {
    const copy = home.join("Ünï code, 100%41 '$x\"", "L".repeat(120));
    await Deno.remove(join(folder, "mongod.sock")).catch(() => {});
    cpSync(folder, copy, { recursive: true });
    await Deno.chmod(copy, 0o755);
    await Deno.mkdir(join(copy, "shells"));
    await Deno.writeTextFile(join(copy, "shells", "abandoned"), "");
    const [count, uri] = (await evaluate(copy, `print(${COUNT}); db.getMongo().getURI()`)).split("\n");
    assert.equal(count, "5");
    assert.equal(await serverRuns(copy), false);
    assert.equal((await Deno.stat(copy)).mode & 0o777, 0o700);
    assert.equal(existsSync(dirname(decodeURIComponent(uri.split("/")[2]))), false);
  });

  await t.step("lives through Ctrl+C at the terminal, and stops when the terminal closes", async () => {
    await using terminal = await startTerminal([`--local=${folder}`]);
    await terminal.sees("test> ");
    const pid = await pidOf(folder);
    await terminal.enter("print(6 * 7); while (true) {}");
    await terminal.sees("42\n");
    await terminal.press("ctrl-c");
    await terminal.sees("Stopping execution...");
    await terminal.sees("test> ");
    await terminal.enter(`${COUNT} * 111`);
    await terminal.sees("555");
    assert.equal(await pidOf(folder), pid);
    await terminal.kill("SIGHUP");
    await terminal.exited;
    await stopped(folder);
  });
});
