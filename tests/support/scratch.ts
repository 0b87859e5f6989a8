import { dirname, join } from "node:path";

export type Files = Record<string, string | Uint8Array>;

/** Writes files by their relative paths, with the folders that they need. */
export async function writeFiles(folder: string, files: Files): Promise<void> {
  for (const [name, content] of Object.entries(files)) {
    await Deno.mkdir(dirname(join(folder, name)), { recursive: true });
    await Deno.writeFile(join(folder, name), typeof content === "string" ? new TextEncoder().encode(content) : content);
  }
}

/** A temporary folder, removed with all that it holds on disposal. */
export async function scratchFolder(files: Files = {}) {
  const path = await Deno.realPath(await Deno.makeTempDir({ prefix: "dmsh-test-" }));
  await writeFiles(path, files);
  return {
    path,
    join: (...parts: string[]) => join(path, ...parts),
    [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }),
  };
}
