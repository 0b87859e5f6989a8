import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { assert } from "../../support/assert.ts";
import { assertChecks } from "../../support/run.ts";
import { scratchFolder } from "../../support/scratch.ts";

const REFUSED = { name: "NotCapable", message: /"[^"]*elsewhere.*symbolic link.*--allow-write=/ };

/** Calls of node:fs, each of which would change something in `elsewhere`. */
const NODE_CALLS = {
  appendFile: "'out/file', 'x'",
  chmod: "'out/file', 0o600",
  copyFile: "'tree/folder/f', 'out/dangling'",
  cp: "'tree', './out', { recursive: true, dereference: true }",
  link: "'out/folder/kept', 'out/hard'",
  mkdir: "'out/folder/a/b', { recursive: true }",
  mkdtemp: "'out/folder/'",
  open: "'out/file', 'r+'",
  rename: "'out/folder/kept', 'out/taken'",
  rm: "'out/folder/kept'",
  truncate: "'out/file', 0",
  unlink: "'out/folder/kept'",
  utimes: "'out/file', 1, 1",
  writeFile: "'out/dangling', 'x'",
};

const DENO_CALLS = {
  create: "'out/dangling'",
  makeTempFile: "{ dir: 'out/folder' }",
  open: "'out/file', { append: true }",
  remove: "'out/folder/kept'",
  utime: "'out/file', 1, 1",
  writeTextFile: "url.pathToFileURL('out/dangling'), 'x'",
};

const OTHER_WAYS = [
  "await events.once(fs.createWriteStream('out/dangling'), 'open')",
  "await events.once(new fs.WriteStream('out/dangling'), 'open')",
  "fs.writeFileSync(Buffer.from('out/dangling'), 'x')",
  "fs.openSync('out/file', fs.constants.O_WRONLY)",
  "await (await import('node:fs/promises')).writeFile('out/dangling', 'x')",
  "(await import('data:text/javascript,export { writeFileSync } from \"node:fs\"')).writeFileSync('out/file', 'x')",
  "new (require('node:sqlite').DatabaseSync)('out/dangling')",
  "v8.writeHeapSnapshot('out/dangling')",
  "fs.writeFileSync('out/swap', 'x'); fs.renameSync('out/other', 'out/swap'); fs.writeFileSync('out/swap', 'x')",
  "fs.renameSync('out/spare', 'out/moved'); fs.writeFileSync('out/moved/f', 'x')",
];

Deno.test("a symbolic link does not lead a write out of its grant", async (test) => {
  await using folder = await scratchFolder({ "elsewhere/kept": "kept", "real/a/f": "", "tree/folder/f": "new" });
  const links = {
    "out": "real",
    "real/folder": "../elsewhere",
    "real/spare": "../elsewhere",
    "real/file": "folder/kept",
    "real/dangling": "../elsewhere/new",
    "real/other": "../elsewhere/kept",
    "real/inner": "a",
    "real/quiet": "/dev/null",
  };
  for (const [path, target] of Object.entries(links)) symlinkSync(target, folder.join(path));
  const kept = folder.join("elsewhere", "kept");
  const { ctimeMs } = statSync(kept);
  const refused = [
    ...Object.entries(NODE_CALLS).flatMap(([name, args]) => [
      `fs.${name}Sync(${args})`,
      `await fs.promises.${name}(${args})`,
      `await util.promisify(fs.${name})(${args})`,
    ]),
    ...Object.entries(DENO_CALLS).flatMap((
      [name, args],
    ) => [`Deno.${name}Sync(${args})`, `await Deno.${name}(${args})`]),
    ...OTHER_WAYS,
  ];
  await assertChecks(test, ["--nodb", "--allow-write=out"], {
    ...Object.fromEntries(refused.map((code) => [code, [code, REFUSED]])),
    "the grant may be a link": ["fs.writeFileSync('out/f', 'a'); cat('real/f')", "a"],
    "a link within the grant": ["await fs.promises.writeFile('out/inner/f', 'b'); cat('real/a/f')", "b"],
    "a link to /dev/null": ["fs.writeFileSync('out/quiet', 'c')", ""],
    "a copy that meets no link": ["fs.cpSync('tree', 'out/a', { recursive: true }); cat('out/a/folder/f')", "new"],
    "a link can be read": ["cat('out/file')", "kept"],
    "and removed": ["fs.unlinkSync('out/file'); fs.readdirSync('out').includes('file')", "false"],
  }, { cwd: folder.path });
  await assertChecks(test, ["--nodb", "--allow-write=real"], {
    "a grant with no link on the way to it": ["fs.writeFileSync('real/dangling', 'x')", REFUSED],
    "and a link to a folder in it": ["fs.writeFileSync('real/folder/f', 'x')", REFUSED],
  }, { cwd: folder.path });
  await assertChecks(test, ["--nodb", "--allow-write=../real"], {
    "a grant that may not be read": ["fs.writeFileSync('../real/dangling', 'x')", REFUSED],
    "and a file in it": ["fs.writeFileSync('../real/f', 'x')", ""],
  }, { cwd: folder.join("tree") });
  assert.deepEqual(readdirSync(folder.join("elsewhere")), ["kept"]);
  assert.deepEqual([readFileSync(kept, "utf8"), statSync(kept).ctimeMs], ["kept", ctimeMs]);
});
