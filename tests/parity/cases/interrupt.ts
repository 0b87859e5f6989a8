// SIGINT ends a script with exit 130, and nothing of the script runs after it.
import type { Command } from "../commands.ts";

const stops = (label: string, code: string, target = "--nodb"): Command => ({
  label,
  args: [target, "--quiet", "job.js"],
  files: {
    "job.js": `print("go"); try { ${code} } catch { print("caught") } finally { print("finally") }; print("after")`,
  },
  interruptAfter: "go",
  stdout: "go",
  exit: 130,
});

export default [
  stops("a busy loop", "while (true) {}"),
  stops("a busy loop after a wait", "sleep(1); while (true) {}"),
  stops("a long sleep", "sleep(600000)"),
  stops("a promise that never settles", "await new Promise(() => {})"),
  stops("a blocked constructor", "new (class { constructor() { sleep(600000) } })()"),
  stops("a runaway regular expression", "/^(a+)+$/.test('a'.repeat(60) + 'b')"),
  stops("a query that never ends", "db.a.insertOne({}); db.a.findOne({ $where: 'while (true) {}' })", "URI"),
] satisfies Command[];
