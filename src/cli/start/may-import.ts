// Whether a run could make Deno fetch a module, judged before it starts. A wrong yes only costs a restart.
import { parseCommandLine } from "../flags/parse.ts";

/** Node's modules that scripts often use, and that run no further code. */
const PLAIN_REQUIRE = /\brequire\((["'])(node:)?(assert|child_process|crypto|fs|os|path|readline|stream|util|zlib)\b/g;
const BRINGS_IN_CODE = /\b(import|require|load|eval|Function|Worker|getBuiltinModule)\b/;

function bringsInCode(source: string): boolean {
  return BRINGS_IN_CODE.test(source.replace(PLAIN_REQUIRE, ""));
}

/** Gives nothing for a pipe, which can be read only once. */
function peek(file: string): string | undefined {
  if (file === "-" || file.startsWith("/dev/") || !Deno.statSync(file).isFile) return undefined;
  // Without its zero bytes, UTF-16 reads as ASCII.
  return Deno.readTextFileSync(file).replaceAll("\0", "");
}

export function mayImport(args: string[]): boolean {
  try {
    const { help, version, buildInfo, shell, evals, files } = parseCommandLine(args, {});
    if (help || version || buildInfo) return false;
    const sources = [...evals, ...files.map(peek)];
    return shell || sources.length === 0 || sources.some((source) => source === undefined || bringsInCode(source));
  } catch {
    return false; // The command reports a bad flag or a missing file, and runs nothing.
  }
}
