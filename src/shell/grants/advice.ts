// Deno's refusals end by naming a flag of its own, which is not always the one that helps here.
import { isSystemFile } from "./paths.ts";

/** In a report as JSON, the quotes are escaped. */
const FILE_REFUSAL = /(Requires (read|write) access to \\?"(.*?)\\?", run again with the) --allow-\2 flag/g;

const LOADER_REFUSAL =
  /Requires --allow-(?:run|all) permissions to spawn subprocess with (.+?) environment variables?\. Alternatively, .*? unset\./g;
const LOADER_ADVICE = "Cannot run a program while $1 is set, since that can put other code into it: " +
  "unset that (in a script, delete it from process.env), or run again with --allow-run and no list";

/** Corrects the advice of any refusal by Deno in the text of an error. */
export function withOwnAdvice(text: string): string {
  const needsAll = (path: string): boolean => isSystemFile(path) || path.startsWith("/dev/shm/");
  return text
    .replace(FILE_REFUSAL, (whole, start, _kind, path) => needsAll(path) ? `${start} --allow-all flag` : whole)
    .replace(LOADER_REFUSAL, LOADER_ADVICE)
    .replace(/(run again with the) --allow-(?:ffi|sys) flag/g, "$1 --allow-all flag")
    .replaceAll("run again with the --allow-env flag", "run again without --deny-env (a thread of a script needs -A)");
}
