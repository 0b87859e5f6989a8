// Whether a run may end early when the reader of its output has left: only if its code can change nothing.
import { isBuiltin } from "node:module";
import { nameMayWrite } from "../catalog/methods/table.ts";

export interface Powers {
  /** Whether the code may write files, run programs or connect to other hosts. */
  hasGrants: boolean;
  /** Whether the user could be asked for such a grant. */
  canAsk: boolean;
  isReadOnly: boolean;
}

/** These write files of the shell's, with no grant. */
const WRITES_OWN_FILES = /\bconfig\s*\.\s*(?:set|reset)\b|(?<![.\w$])log\s*\./;
const MAY_ASK_FOR_GRANT = /\b(?:fs|Deno|child_process|fetch|https?|net|connect|Mongo|load|require|import)\b/;
/** Code that is not in the text. */
const HIDES_CODE = /\b(?:load|eval|Function|constructor|vm|Reflect)\b|\\u/;
/** As in `db.a[name]` or `{ [name]: value }`, but not `list[0]` or `db["a-b"]`. */
const COMPUTES_NAME = /[\w$)\].]\[(?!\s*(?:\d+|"[^"]*"|'[^']*')\s*\])|\]\s*:|\bObject\.(?:values|entries|getP)/;
const REACHES_SERVER = /\b(?:db|connect|Mongo|rs|sh|sp|globalThis|this)\b/;
/** A pipeline may have `$out` or `$merge` unless its stages stand in the text. */
const MAY_HAVE_OUTPUT = /\b(?:out|merge|parse|deserialize)\b|\baggregate\b(?!\(\s*[[{)])/;
/** Any word, in a string too, as in `db.a["drop"]`. But `process` in `process.env` is a variable. */
const METHOD_NAME = /(?<=\.\s*)[\w$]+|(?<![\w$])[\w$]+(?![\w$]|\s*\.)/g;
const MODULE_USE = /\b(?:require|import)\b(?!\s*\.\s*meta)(?:[^"'`;\n]*["'`]([^"'`]+))?/g;

function namesWrite(code: string): boolean {
  if (COMPUTES_NAME.test(code) && REACHES_SERVER.test(code)) return true;
  if (HIDES_CODE.test(code) || code.matchAll(MODULE_USE).some(([, id]) => !isBuiltin(id ?? ""))) return true;
  const mayHaveOutput = MAY_HAVE_OUTPUT.test(code);
  return new Set(code.match(METHOD_NAME)).values().some((word) => nameMayWrite(word, mayHaveOutput));
}

/** `code` is all that the run has been given: a function of an earlier input may be called by a later one. */
export function canChangeNothing(code: string, { hasGrants, canAsk, isReadOnly }: Powers): boolean {
  if (hasGrants || WRITES_OWN_FILES.test(code) || (canAsk && MAY_ASK_FOR_GRANT.test(code))) return false;
  return isReadOnly || !namesWrite(code);
}
