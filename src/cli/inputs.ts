// The code that the command line names.
import { join, resolve } from "node:path";
import { homeFolder } from "../base/folders.ts";
import type { Input } from "../protocol/messages.ts";
import { readScriptFile } from "../rewrite/script-file.ts";
import type { Invocation } from "./flags/invocation.ts";

function readScript(file: string, encoding?: string, result: Input["result"] = "discard"): Input {
  const path = file === "-" ? undefined : resolve(file);
  return { source: readScriptFile(path, encoding), path, label: path ?? "stdin", result };
}

/** Each --eval, then each file. All files are read first, so that a missing one stops the run before it begins. */
export function namedInputs({ evals, files, encoding }: Invocation): Input[] {
  return [
    ...evals.map((source, index): Input => ({
      source,
      label: evals.length === 1 ? "--eval" : `--eval[${index + 1}]`,
      result: index === evals.length - 1 ? "print" : "discard",
    })),
    ...files.map((file, index) => readScript(file, encoding, index === files.length - 1 ? "export" : "discard")),
  ];
}

/** The user's start-up script, if there is one. */
export function startupInput(): Input | undefined {
  const home = homeFolder();
  try {
    return home === undefined ? undefined : readScript(join(home, ".mongoshrc.js"));
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as { code?: string }).code ?? "")) return undefined;
    throw error;
  }
}
