// A script gets the named server, the environment, and reading of its own folder. The rest is granted by flag.
import type { Command } from "../commands.ts";

const run = (code: string, ...flags: string[]) => ["--nodb", "--quiet", ...flags, "--eval", code];
const outside = { "../outside.js": "print('secret')" };
const write = "fs.writeFileSync('out.txt', 'x'); fs.readFileSync('out.txt', 'utf8')";
const echo = "require('child_process').execFileSync('echo', ['hi']).toString().trim()";

export default [
  {
    label: "reading the working folder",
    args: run("fs.readFileSync('a.txt', 'utf8')"),
    files: { "a.txt": "here" },
    stdout: "here",
  },
  {
    label: "reading elsewhere is refused",
    args: run("fs.readFileSync('../outside.js', 'utf8')"),
    files: outside,
    stdout: "",
    stderr: /--allow-read/,
    exit: 1,
  },
  {
    label: "load from elsewhere is refused",
    args: run("load('../outside.js')"),
    files: outside,
    stdout: "",
    stderr: /--allow-read/,
    exit: 1,
  },
  {
    label: "import from elsewhere is refused",
    args: run("await import(path.resolve('../outside.js')).then(() => 'loaded', () => 'refused')"),
    files: outside,
    stdout: "refused",
  },
  {
    label: "--allow-read grants it",
    args: run("load('../outside.js')", "--allow-read=.."),
    files: outside,
    stdout: /^secret/,
  },
  { label: "writing is refused", args: run(write), stderr: /--allow-write/, exit: 1 },
  { label: "--allow-write grants it", args: run(write, "--allow-write=."), stdout: "x" },
  { label: "running a program is refused", args: run(echo), stderr: /--allow-run/, exit: 1 },
  { label: "-A grants everything", args: run(echo, "-A"), stdout: "hi" },
  {
    label: "the network is refused",
    args: run("await fetch('http://127.0.0.1:SPARE_PORT/')"),
    stderr: /--allow-net/,
    exit: 1,
  },
  {
    label: "another server is refused",
    args: ["URI", "--quiet", "--eval", "connect('mongodb://127.0.0.1:SPARE_PORT/x')"],
    stderr: /--allow-net/,
    exit: 1,
  },
  {
    label: "--deny-env",
    args: run("try { print(process.env.SHOP_NAME) } catch {}; 'end'", "--deny-env"),
    env: { SHOP_NAME: "corner" },
    stdout: /^(?![^]*corner)[^]*end$/,
  },
  {
    label: "the password is not in the environment",
    args: run("String(process.env.DMSH_PASSWORD)"),
    env: { DMSH_PASSWORD: "hunter2" },
    stdout: "undefined",
  },
] satisfies Command[];
