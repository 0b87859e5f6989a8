// The code that the command line names.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { homeFolder } from "../base/folders.ts";
import { decodeScript } from "../base/script-text.ts";
import type { Input } from "../protocol/messages.ts";
import type { Invocation } from "./invocation.ts";

function readScript(file: string, encoding: string | undefined): Input {
  const path = resolve(file);
  return { source: decodeScript(readFileSync(file === "-" ? 0 : path), file, encoding), path, result: "discard" };
}

/** Each --eval, then each file. All files are read first, so that a missing one stops the run before it begins. */
export function namedInputs({ evals, files, encoding }: Invocation): Input[] {
  return [
    ...evals.map((source, index): Input => ({ source, result: index === evals.length - 1 ? "print" : "discard" })),
    ...files.map((file) => readScript(file, encoding)),
  ];
}

/** The user's start-up script, if there is one. */
export function startupInput(): Input | undefined {
  const home = homeFolder();
  try {
    return home === undefined ? undefined : readScript(join(home, ".mongoshrc.js"), undefined);
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as { code?: string }).code ?? "")) return undefined;
    throw error;
  }
}
