// Scripts run whole or fail loudly, however they were saved and however they arrive.
import type { Command } from "../commands.ts";

// One case sets HOME=/dev/null, where `deno run` stops before any program. The installed command copes.
export const installed = true;

const offline = (...args: string[]) => ["--nodb", "--quiet", ...args];
const online = (...args: string[]) => ["URI", "--quiet", ...args];
const utf16 = (text: string) => new Uint8Array(Uint16Array.from("\ufeff" + text, (c) => c.charCodeAt(0)).buffer);
const windows1252 = (text: string) => Uint8Array.from(text, (c) => c.charCodeAt(0));

export default [
  {
    label: "an error names its file and line",
    args: offline("job.js"),
    files: { "job.js": "const a = 'é😀'\nsleep(1)\nnull.x" },
    stderr: /job\.js:3\b/,
    exit: 1,
  },
  {
    label: "a server error names its file and line",
    args: online("job.js"),
    files: { "job.js": "db.a.insertOne({_id: 1})\n\ndb.a.insertOne({_id: 1})" },
    stderr: /job\.js:3\b/,
    exit: 1,
  },
  {
    label: "a late error is not lost",
    args: offline("job.js"),
    files: { "job.js": "(async () => { await sleep(50); throw new Error('late') })();\nprint('end')" },
    stdout: "end",
    stderr: /late/,
    exit: 1,
  },
  {
    label: "a timer does not hold the exit",
    args: offline("job.js"),
    files: { "job.js": "setInterval(() => {}, 100); print('end')" },
    stdout: "end",
  },
  {
    label: "use on any line",
    args: online("job.js"),
    files: { "job.js": "print('a')\nuse shop\nprint(db.getName())" },
    stdout: /^a\n(switched to db shop\n)?shop$/,
  },
  {
    label: "use inside a string is text",
    args: offline("job.js"),
    files: { "job.js": "print(`a\nuse shop\nb`)" },
    stdout: "a\nuse shop\nb",
  },
  {
    label: "static import",
    args: offline("job.js"),
    files: {
      "job.js": "import { basename } from 'node:path'\nimport { n } from './m.mjs'\nprint(basename('/a/b'), n)",
      "m.mjs": "export const n = 2",
    },
    stdout: "b 2",
  },
  {
    label: "TypeScript",
    args: offline("job.ts"),
    files: {
      "job.ts":
        "interface Row { n: number }\nenum Size { Big = 3 }\nconst row: Row = { n: Size.Big }\nsleep(1)\nprint(row.n as number)",
    },
    stdout: "3",
  },
  { label: "piped input has no prompts", args: offline(), stdin: "print('a')\nconst n = 1\nn + 1\n", stdout: "a\n2" },
  { label: "piped input joins a chain", args: offline(), stdin: "[3, 1]\n  .map((x) => x * 2)\n", stdout: "[ 6, 2 ]" },
  {
    label: "piped input goes on after an error, and exits 1",
    args: offline(),
    stdin: "throw new Error('boom')\nprint('after')\n",
    stdout: "after",
    stderr: /boom/,
    exit: 1,
  },
  {
    label: "--bail stops at the error",
    args: offline("--bail"),
    stdin: "throw new Error('boom')\nprint('after')\n",
    stdout: "",
    stderr: /boom/,
    exit: 1,
  },
  {
    label: "piped input that ends mid-block",
    args: offline(),
    stdin: "if (true) {\nprint('b')\n",
    stdout: "",
    stderr: /SyntaxError/,
    exit: 1,
  },
  { label: "a dash is standard input", args: offline("--file", "-"), stdin: "1 + 1\nprint('a')", stdout: "a" },
  {
    label: "UTF-8 with a BOM and CRLF",
    args: offline("job.js"),
    files: { "job.js": "\ufeffprint('é')\r\nprint(2)\r\n" },
    stdout: "é\n2",
  },
  { label: "UTF-16", args: offline("job.js"), files: { "job.js": utf16("print('é')\r\n") }, stdout: "é" },
  {
    label: "another encoding is named, not garbled",
    args: offline("job.js"),
    files: { "job.js": windows1252("print('café')") },
    stdout: "",
    stderr: /--encoding/,
    exit: 1,
  },
  {
    label: "--encoding",
    args: offline("--encoding", "windows-1252", "job.js"),
    files: { "job.js": windows1252("print('café')") },
    stdout: "café",
  },
  {
    label: "curly quotes are named",
    args: offline("--eval", "print(“a”)"),
    stderr: /(curly|typographic|smart) quot/i,
    exit: 1,
  },
  {
    label: "deep nesting gets a clear refusal",
    args: offline("job.js"),
    files: { "job.js": "(".repeat(50000) + "1" + ")".repeat(50000) },
    stderr: /\bnest(ed|ing)\b/i,
    exit: 1,
  },
  {
    label: "no home is needed",
    args: offline("--json=relaxed", "--eval", "({ ok: 1 })"),
    env: { HOME: "/dev/null" },
    json: { ok: 1 },
  },
  {
    label: "a warning stays off stdout",
    args: online("--json=relaxed", "--eval", "db.a.count() + NumberLong(5).toNumber()"),
    json: 5,
  },
  {
    label: "a raw @ in a password is explained, not echoed",
    args: ["mongodb://ann:se@cret9@127.0.0.1:SPARE_PORT/x", "--eval", "1"],
    stderr: /^(?![^]*cret9)[^]*%40/,
    exit: 1,
  },
] satisfies Command[];
