import { hasManyDigitStrings } from "./lower/digit-strings.ts";
import { Lexer } from "./parse/lexer.ts";
import { NESTING_LIMIT, SIZE_LIMIT } from "./limits.ts";
import { PLATFORM_NAMES, shadowedNames } from "./names.ts";
import { syntaxErrorIn } from "./parse/syntax.ts";

/** Words and globals that neither run the user's code nor need timers to go on. */
const PLAIN_NAMES = new Set(
  (`true false null undefined NaN Infinity new typeof void in instanceof db rs sh print printjson tojson console EJSON
  JSON Math Date Object Array String Number Boolean RegExp parseInt parseFloat process quit exit version BinData
  BSONRegExp Code DBRef Decimal128 Double HexData Int32 ISODate Long MaxKey MD5 MinKey NumberDecimal NumberInt
  NumberLong ObjectId Timestamp UUID`).split(/\s+/),
);

/**
 * False only for valid JavaScript that does the same when run as it is, with every shell call blocking: expressions over
 * literals and the shell's own globals, with no function, declaration, loop or `try`. It does not load SWC.
 */
export function needsRewriting(source: string): boolean {
  if (source.length > SIZE_LIMIT || source.includes("@@mongosh") || hasManyDigitStrings(source)) return true;
  const lexer = new Lexer(source);
  let previous = "";
  let mustBeKey = false;
  while (lexer.next()) {
    const { kind, text, brackets } = lexer;
    if (mustBeKey && text !== ":") return true;
    if (kind === "invalid" || text === "=>" || brackets.length > NESTING_LIMIT) return true;
    // A divisor that may be an object is checked: see stages/divisors.ts.
    if ((previous === "/" || previous === "/=") && kind === "name") return true;
    if (text === "=" && PLATFORM_NAMES.has(previous)) return true;
    // A block is a method's body, or a statement of a kind that is not plain.
    if (text === "{" && brackets.at(-1) === "block") return true;
    mustBeKey = kind === "name" && !lexer.isProperty && (!PLAIN_NAMES.has(text) || shadowedNames.has(text));
    if (mustBeKey && !(brackets.at(-1) === "object" && (previous === "{" || previous === ","))) return true;
    previous = text;
  }
  return syntaxErrorIn(source, "script") !== undefined;
}
