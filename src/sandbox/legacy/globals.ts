// The helpers of the old `mongo` shell. They go through Node's modules, and so through the sandbox's permissions.
import type { Document } from "bson";
import type Fs from "node:fs";
import process from "node:process";
import { decodeScript } from "../../base/script-text.ts";
import { storedSize } from "../../bson/encoding/encode.ts";
import type { AnyFunction } from "../calls/caller.ts";
import { defineComputedGlobal, defineGlobals } from "../globals/define.ts";
import { addHelperHelp } from "../help.ts";
import { builtinModule } from "../modules/loader.ts";
import { write } from "../output/write.ts";
import { areEqual, createAssert } from "./assertions.ts";
import { COPYING, rand, Random, shuffle } from "./objects.ts";
import { rememberShellFunctions } from "./shell-functions.ts";
import { avg, stdDev, sum } from "./statistics.ts";
import { tojson, tojsononeline } from "./tojson.ts";

const fs = (): typeof Fs => builtinModule("node:fs") as typeof Fs;

function ls(folder = "."): string[] {
  const prefix = folder.endsWith("/") ? folder : `${folder}/`;
  const entries = fs().readdirSync(folder, { withFileTypes: true });
  return entries.map((entry) => `${prefix}${entry.name}${entry.isDirectory() ? "/" : ""}`).sort();
}

function listFiles(folder = "."): object[] {
  return ls(folder).map((listed) => {
    const isDirectory = listed.endsWith("/");
    const name = isDirectory ? listed.slice(0, -1) : listed;
    const baseName = name.slice(name.lastIndexOf("/") + 1);
    return { name, baseName, isDirectory, ...!isDirectory && { size: fs().statSync(name).size } };
  });
}

function removeFile(path: string): boolean {
  const exists = fs().existsSync(path);
  if (exists) fs().rmSync(path, { recursive: true });
  return exists;
}

function md5(content: string | Uint8Array): string {
  return process.getBuiltinModule("node:crypto").createHash("md5").update(content).digest("hex");
}

const GLOBALS: Record<string, AnyFunction> = {
  tojson,
  tojsononeline,
  printjsononeline: (value: unknown) => write("stdout", `${tojsononeline(value)}\n`),
  cat: (path: string) => decodeScript(fs().readFileSync(path), path),
  ls,
  pwd: () => process.cwd(),
  hostname: () => Deno.hostname(),
  getHostName: () => Deno.hostname(),
  _getEnv: (name: string) => process.env[name] ?? "",
  hex_md5: (text: string) => md5(text),
  md5sumFile: (path: string) => md5(fs().readFileSync(path)),
  fileExists: (path: string) => fs().existsSync(path),
  listFiles,
  removeFile,
  mkdir: (path: string) => ({ exists: true, created: fs().mkdirSync(path, { recursive: true }) !== undefined }),
  cd: (folder: string) => process.chdir(folder),
  friendlyEqual: (left: unknown, right: unknown) => areEqual(left, right),
  _rand: () => rand(),
  isNumber: (value: unknown) => typeof value === "number",
  isString: (value: unknown) => typeof value === "string",
  isObject: (value: unknown) => typeof value === "object",
};

const ARRAY_STATICS: Record<string, AnyFunction> = {
  sum,
  avg,
  stdDev,
  contains: (list: unknown[], item: unknown) => list.some((each) => each == item),
  shuffle,
  unique: (list: unknown[]) => [...new Set(list)],
};

const OBJECT_STATICS: Record<string, AnyFunction> = {
  ...COPYING,
  bsonsize: (document: Document | null) => document === null ? 0 : storedSize(document, true),
};

function addStatics(target: object, statics: Record<string, AnyFunction>): void {
  for (const [name, value] of Object.entries(statics)) {
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
}

export function installLegacyGlobals(): void {
  defineGlobals({ ...GLOBALS, Random });
  let assert: AnyFunction | undefined;
  defineComputedGlobal("assert", () => {
    if (assert === undefined) addHelperHelp({ assert: assert = createAssert() });
    return assert;
  });
  addStatics(Array, ARRAY_STATICS);
  addStatics(Object, OBJECT_STATICS);
  addHelperHelp({ ...GLOBALS, Random, Array, Object });
  rememberShellFunctions();
}
