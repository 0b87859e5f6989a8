// MongoDB's official download, checked against the SHA-256 that is published beside each archive.
import { Buffer } from "node:buffer";
import { writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import process from "node:process";
import { writeAll } from "../../base/streams.ts";
import { addToCache } from "./cache.ts";
import { verifySha256 } from "./checksum.ts";
import type { StartContext } from "../waiting.ts";
import { runProgram } from "../programs.ts";
import { releasesFor, thisMachine } from "./releases.ts";
import type { Mongod } from "../version.ts";

const OFFICIAL_SITE = "https://fastdl.mongodb.org";

/** Short, because a firewall that drops packets would otherwise hold up the next source for minutes. */
const FIRST_ANSWER_SECONDS = 10;
const STALL_SECONDS = 60;

const REDRAW_MS = 100;
const BAR_WIDTH = 24;

function archiveUrl(archive: string): URL {
  const site = process.env.DMSH_DOWNLOAD_URL || OFFICIAL_SITE;
  const url = URL.parse(archive, site.replace(/\/*$/, "/"));
  if (url === null || !/^https?:$/.test(url.protocol)) throw new Error("DMSH_DOWNLOAD_URL is not an http(s) address");
  return url;
}

/** A mirror's address may hold a password. */
function shown(url: URL): string {
  return url.origin + url.pathname;
}

/** Yields a file piece by piece, with the size of the whole if known, and gives up when the site falls silent. */
async function* receive(url: URL, patienceSeconds: number, context: StartContext) {
  const silence = new AbortController();
  const giveUp = () => silence.abort(new Error(`no answer for ${patienceSeconds} seconds`));
  let timer = setTimeout(giveUp, patienceSeconds * 1000);
  try {
    const signal = AbortSignal.any(context.signal ? [silence.signal, context.signal] : [silence.signal]);
    const response = await fetch(url, { signal });
    if (!response.ok || response.body === null) {
      await response.body?.cancel();
      throw new Error(`HTTP status ${response.status}`);
    }
    for await (const bytes of response.body) {
      clearTimeout(timer);
      timer = setTimeout(giveUp, patienceSeconds * 1000);
      yield { bytes, total: Number(response.headers.get("content-length")) };
    }
  } catch (error) {
    const { message } = ((error as Error).cause ?? error) as Error;
    throw new Error(`${url.host} did not deliver ${basename(url.pathname)} (${message.split(": ").at(-1)})`);
  } finally {
    clearTimeout(timer);
  }
}

async function publishedChecksum(archive: URL, context: StartContext): Promise<string> {
  const pieces = await Array.fromAsync(receive(new URL(`${archive}.sha256`), FIRST_ANSWER_SECONDS, context));
  const checksum = Buffer.concat(pieces.map(({ bytes }) => bytes)).toString().match(/^[\da-f]{64}\b/i)?.[0];
  if (checksum === undefined) throw new Error(`${shown(archive)}.sha256 holds no checksum`);
  return checksum;
}

async function* withProgress(pieces: ReturnType<typeof receive>) {
  let progress: ReturnType<typeof startProgress> | undefined;
  try {
    for await (const { bytes, total } of pieces) {
      (progress ??= startProgress(total)).advance(bytes.length);
      yield bytes;
    }
  } finally {
    progress?.[Symbol.dispose]();
  }
}

/** Downloads the newest release that runs here and `fits` the data, and keeps its mongod in the cache. */
export async function downloadMongod(fits: (version: string) => boolean, context: StartContext): Promise<Mongod> {
  const releases = releasesFor(await thisMachine());
  if (releases.length === 0) throw new Error("it has no build for this system");
  const release = releases.find(({ version }) => fits(version));
  if (release === undefined) throw new Error("dmsh knows of no release there that can open this data");
  const url = archiveUrl(release.archive);
  return await addToCache(release.version, context, async (folder) => {
    context.report(`Fetching MongoDB Community Server ${release.version} from ${shown(url)}...`);
    const checksum = await publishedChecksum(url, context);
    const archive = basename(release.archive);
    await writeFile(join(folder, archive), withProgress(receive(url, STALL_SECONDS, context)));
    await verifySha256(join(folder, archive), checksum);
    const unpack = ["-xzf", archive, "--strip-components=1", "--no-same-owner"];
    await runProgram("tar", unpack, { cwd: folder, signal: context.signal });
    return join(folder, "bin", "mongod");
  });
}

function describe(done: number, total: number): string {
  const megabytes = (bytes: number) => (bytes / 1e6).toFixed(1);
  if (!(total > 0)) return `${megabytes(done)} MB`;
  const share = Math.min(done / total, 1);
  const bar = "#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  return `[${bar}] ${`${Math.floor(share * 100)}`.padStart(3)}% of ${megabytes(total)} MB`;
}

/** A progress bar on stderr, if that is a terminal. `total` is 0 when unknown. Disposal wipes the bar. */
function startProgress(total: number): { advance(bytes: number): void } & Disposable {
  const isShown = Deno.stderr.isTerminal() && process.env.TERM !== "dumb";
  const draw = (text: string) => isShown && writeAll("stderr", `\r${text}\x1b[K`);
  let done = 0;
  let drawnAt = -Infinity;
  return {
    advance(bytes) {
      done += bytes;
      if (done !== total && performance.now() - drawnAt < REDRAW_MS) return;
      drawnAt = performance.now();
      draw(describe(done, total));
    },
    [Symbol.dispose]: () => void draw(""),
  };
}
