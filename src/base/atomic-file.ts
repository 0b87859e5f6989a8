import { basename, dirname, join, resolve } from "node:path";

/**
 * Replaces a file so that a reader, or a crash, finds the old text or the new and never a part of either.
 * Its folder must exist. A symbolic link is written through, and without `mode` a file keeps its permissions.
 */
export async function writeFileAtomically(path: string, text: string, options: { mode?: number } = {}): Promise<void> {
  const target = await Deno.realPath(path).catch(() => missingTarget(path));
  const mode = options.mode ?? (await Deno.stat(target).catch(() => undefined))?.mode ?? undefined;
  const draft = join(dirname(target), `.${basename(target).slice(0, 40)}.${crypto.randomUUID()}.tmp`);
  try {
    await writeDurably(draft, new TextEncoder().encode(text), mode);
    // The umask has narrowed it. Not every file system has modes.
    if (mode !== undefined) await Deno.chmod(draft, mode & 0o777).catch(() => {});
    await Deno.rename(draft, target);
  } catch (error) {
    await Deno.remove(draft).catch(() => {});
    throw error;
  }
}

/** Where a file that is not there yet belongs: the path may be a link to it. */
async function missingTarget(path: string): Promise<string> {
  const linked = await Deno.readLink(path).catch(() => undefined);
  return linked === undefined ? path : resolve(await Deno.realPath(dirname(path)), linked);
}

async function writeDurably(path: string, bytes: Uint8Array, mode: number | undefined): Promise<void> {
  using file = await Deno.open(path, { write: true, createNew: true, mode });
  for (let written = 0; written < bytes.length;) written += await file.write(bytes.subarray(written));
  await file.sync();
}
