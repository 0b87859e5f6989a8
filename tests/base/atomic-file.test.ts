import { readdirSync } from "node:fs";
import { writeFileAtomically } from "../../src/base/atomic-file.ts";
import { assert } from "../support/assert.ts";
import { scratchFolder } from "../support/scratch.ts";

Deno.test("an atomic write goes through a link, and keeps the file's permissions", async () => {
  await using folder = await scratchFolder();
  await writeFileAtomically(folder.join("file"), "old", { mode: 0o600 });
  await Deno.symlink("file", folder.join("link"));
  await writeFileAtomically(folder.join("link"), "né");
  assert.equal(await Deno.readTextFile(folder.join("file")), "né");
  assert.equal((await Deno.stat(folder.join("file"))).mode & 0o777, 0o600);
  assert.deepEqual(readdirSync(folder.path).sort(), ["file", "link"]);
});

Deno.test("an atomic write that fails leaves nothing behind", async () => {
  await using folder = await scratchFolder({ "taken/inner": "kept" });
  await assert.rejects(writeFileAtomically(folder.join("taken"), "text"));
  assert.deepEqual(readdirSync(folder.path), ["taken"]);
});

Deno.test("an atomic write follows a link to a new file, and the umask narrows no permissions", async () => {
  await using folder = await scratchFolder();
  await Deno.symlink("file", folder.join("link"));
  await writeFileAtomically(folder.join("link"), "first");
  await Deno.chmod(folder.join("file"), 0o666);
  await writeFileAtomically(folder.join("link"), "second");
  assert.equal(await Deno.readTextFile(folder.join("file")), "second");
  assert.equal((await Deno.stat(folder.join("file"))).mode & 0o777, 0o666);
});
