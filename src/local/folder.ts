// The folder of one local server, and the record of which server made its data.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeFileAtomically } from "../base/atomic-file.ts";
import { MongoshRuntimeError } from "../base/errors.ts";
import { dataFolder, homeFolder } from "../base/folders.ts";
import { VERSION_PATTERN } from "./version.ts";

/** What the folder holds. mongod runs inside it and knows only these relative names, so the folder can be moved. */
export const NAMES = {
  record: "dmsh-local.json",
  /** Held by a shell while it starts, joins, leaves or stops the server. */
  folderLock: "dmsh-local.lock",
  shells: "shells",
  data: "data",
  /** mongod locks this file while it runs, and writes its process id in it. */
  serverLock: "data/mongod.lock",
  socket: "mongod.sock",
  log: "mongod.log",
  previousLog: "mongod.previous.log",
} as const;

const FORMAT = 1;
const CLUTTER = new Set(["lost+found", ".DS_Store", ".gitignore", ".gitkeep"]);

function chooseFolder(directory: string | undefined): string {
  const home = homeFolder();
  // Shells leave the tilde in `--local=~/data` alone.
  if (directory) return resolve(home && /^~(\/|$)/.test(directory) ? home + directory.slice(1) : directory);
  const base = dataFolder();
  if (base) return join(base, "local");
  throw new MongoshRuntimeError("There is no home folder for the data of --local. Name a folder: --local=DIR");
}

async function findObjection(folder: string): Promise<string | undefined> {
  const info = await Deno.stat(folder).catch(() => undefined);
  if (info && !info.isDirectory) return "it is a file";
  await Deno.mkdir(folder, { recursive: true, mode: 0o700 });
  const names = (await Array.fromAsync(Deno.readDir(folder))).map(({ name }) => name);
  const isOurs = existsSync(join(folder, NAMES.folderLock)) || existsSync(join(folder, NAMES.record));
  if (!isOurs && names.some((name) => !CLUTTER.has(name))) return "it holds other files";
  if (info && info.uid !== Deno.uid()) return "it belongs to another user";
  // The server asks for no password: this is all that keeps other users out.
  await Deno.chmod(folder, 0o700);
  if ((await Deno.stat(folder)).mode! & 0o077) return "its file system cannot keep other users out";
}

/** Makes or checks the folder, leaves it to its owner alone, and gives its real path. */
export async function prepareFolder(directory: string | undefined): Promise<string> {
  const folder = chooseFolder(directory);
  const objection = await findObjection(folder).catch((error: Error) => error.message);
  if (objection === undefined) return await Deno.realPath(folder);
  throw new MongoshRuntimeError(
    `Cannot keep the local server's data in ${folder}: ${objection}. Name a new or empty folder: --local=DIR`,
  );
}

export function hasData(folder: string): boolean {
  return existsSync(join(folder, NAMES.data, "WiredTiger"));
}

async function readRecord(folder: string): Promise<{ serverVersion: string; featureVersion?: unknown } | undefined> {
  const path = join(folder, NAMES.record);
  if (!existsSync(path)) return undefined;
  const record = await Deno.readTextFile(path).then(JSON.parse).catch(() => undefined);
  if (record?.format > FORMAT) {
    throw new MongoshRuntimeError(`${folder} was set up by a newer dmsh. Upgrade dmsh, or name another folder.`);
  }
  if (record?.format !== FORMAT || !VERSION_PATTERN.test(record.serverVersion)) {
    throw new MongoshRuntimeError(
      `Cannot read ${path}, which tells what server made the data. ` +
        "Restore it, or delete it and set DMSH_MONGOD to the mongod that last opened the data.",
    );
  }
  return hasData(folder) ? record : undefined;
}

/** The version of the server that last opened the data; undefined if there is no data yet, or no record. */
export async function readDataVersion(folder: string): Promise<string | undefined> {
  return (await readRecord(folder))?.serverVersion;
}

/** The data's feature compatibility version, if it is on record. */
export async function readFeatureVersion(folder: string): Promise<string | undefined> {
  const version = (await readRecord(folder))?.featureVersion;
  return typeof version === "string" && /^\d+\.\d+$/.test(version) ? version : undefined;
}

export async function writeDataVersion(folder: string, serverVersion: string, featureVersion?: string): Promise<void> {
  const path = join(folder, NAMES.record);
  const text = `${JSON.stringify({ format: FORMAT, serverVersion, featureVersion }, null, 2)}\n`;
  if (text !== await Deno.readTextFile(path).catch(() => "")) await writeFileAtomically(path, text, { mode: 0o600 });
}
