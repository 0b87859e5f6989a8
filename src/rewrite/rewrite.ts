import process from "node:process";
import type { Node } from "./parse/ast.ts";
import { computeDigitStrings } from "./lower/digit-strings.ts";
import { quote, type Range } from "./text/edits.ts";
import { lowerImports } from "./lower/imports.ts";
import { checkSize, CODE_SIZE_LIMIT, findExcessNesting, TOO_DEEP, TOO_MANY_BRACKETS } from "./limits.ts";
import { findLiteralData, findLiteralSums } from "./parse/literal-data.ts";
import { parse, ParseFailure, type ParseOptions, ParserExhausted } from "./parse/parser.ts";
import { Draft, type PositionMap, positionMap } from "./text/positions.ts";
import { lowerShellCommands } from "./lower/shell-commands.ts";
import { listSites, scriptUrl } from "./text/sites.ts";
import { checkSyntax, locateError, syntaxError, syntaxErrorIn, withoutSecret } from "./parse/syntax.ts";
import { transform } from "./stages/transform.ts";
import { stripTypes } from "./lower/typescript.ts";

export { preloadParser } from "./parse/parser.ts";

export interface RewriteOptions {
  /** Whether the text is TypeScript. */
  typescript?: boolean;
  /** Whether `use shop` and `show dbs` are statements. */
  shellCommands?: boolean;
  /** Whether the script's value will be shown, as at a prompt. A last declaration or `show` then gives that value. */
  showsValue?: boolean;
  /** What `import.meta` holds. */
  meta?: object;
}

export interface RewrittenScript {
  code: string;
  /** Absent if the text was left as it is. */
  originalPosition?: PositionMap;
  /** Why the text was left as it is, and what follows from that. */
  warning?: string;
}

/**
 * Rewrites a script so that marked promises are awaited where they appear. Run the result in a realm that has run
 * `REWRITE_RUNTIME`: its value is the script's last value, or a marked promise of that if the script had to wait. A
 * function or a class that is declared last counts as a value.
 */
export function rewrite(source: string): Promise<string> {
  return Promise.try(() => {
    const { code, warning } = rewriteFor(source, { showsValue: true }, false);
    if (warning !== undefined) process.emitWarning(warning);
    return code;
  });
}

/** Once some input has made marked promises of its own, the globals that later input reads could hold them. */
let marksWereMade = false;

/** `rewrite`, at once and for the shell. Bad syntax throws a SyntaxError that has `line` and `column`. */
export function rewriteScript(source: string, options: RewriteOptions = {}): RewrittenScript {
  marksWereMade ||= source.includes("syntheticPromise");
  return rewriteFor(source, options, true);
}

function rewriteFor(source: string, options: RewriteOptions, inShell: boolean): RewrittenScript {
  checkSize(source.length);
  const draft = new Draft(source.startsWith("#!") ? `//${source.slice(2)}` : source);
  const tooDeepAt = findExcessNesting(draft.text);
  if (tooDeepAt !== undefined) throw syntaxError(TOO_MANY_BRACKETS, draft.positionOf(tooDeepAt));
  try {
    lowerToScript(draft, options);
    return rewriteDraft(draft, options, inShell);
  } catch (error) {
    if (error instanceof ParseFailure) throw syntaxError(error.message, draft.positionOf(error.offset));
    const overflowed = (error as Error).name === "RangeError" && (error as Error).message.includes("call stack");
    throw overflowed || error instanceof ParserExhausted ? syntaxError(TOO_DEEP, { line: 1, column: 1 }) : error;
  }
}

function lowerToScript(draft: Draft, { shellCommands, showsValue = false, typescript, meta }: RewriteOptions): void {
  if (shellCommands) draft.advance(lowerShellCommands(draft.text, showsValue));
  if (typescript) {
    // Data in TypeScript can hold `as`, and can be the only use of an import: it is set aside only when it must be.
    const holes = draft.text.length > CODE_SIZE_LIMIT ? findLiteralData(draft.text) : [];
    draft.advance(stripTypes(draft.text, parseAround(holes, draft.text, { goal: "module", typescript })));
  }
  draft.advance(lowerImports(draft.text, meta && quote(meta)));
  draft.advance(computeDigitStrings(draft.text));
}

function parseAround(holes: Range[], text: string, options: ParseOptions): Node[] {
  try {
    return parse(text, { ...options, holes });
  } catch (error) {
    const sums = error instanceof ParserExhausted ? findLiteralSums(text) : [];
    if (sums.length > 0 || (holes.length > 0 && error instanceof ParseFailure)) {
      return parse(text, { ...options, holes: sums });
    }
    throw error;
  }
}

function rewriteDraft(draft: Draft, { showsValue }: RewriteOptions, inShell: boolean): RewrittenScript {
  // With no shell behind it, any global of the realm could be a marked promise.
  const reach = inShell && !marksWereMade ? "calls" : "globals";
  const check = checkSyntax(draft.text);
  if (check.message !== undefined) {
    const offset = locateError(draft.text, check);
    throw new ParseFailure(withoutSecret(draft.text, offset, check.message), offset);
  }
  const holes = findLiteralData(draft.text, inShell);
  let statements: Node[];
  try {
    statements = parseAround(holes, draft.text, { goal: check.goal });
  } catch (error) {
    if (!(error instanceof ParseFailure)) throw error;
    // Valid, but beyond SWC. It can run as it is, with every shell call blocking, unless it awaits.
    if (syntaxErrorIn(draft.text, "script") !== undefined) throw error;
    const { line, column } = draft.positionOf(error.offset);
    const loss = inShell ? "its let and const will not outlast it" : "no marked promise in it is awaited";
    return {
      code: `(0,eval)(${quote(draft.text)})`,
      warning:
        `The rare syntax at line ${line}, column ${column} keeps this script from being rewritten, so ${loss}. ` +
        "Put a function declaration in braces, assign to no call, and keep `using` out of the head of a for loop",
    };
  }
  const transformed = transform(draft.text, statements, {
    reach,
    inShell,
    showsValue,
    isWholeTree: holes.length === 0,
  });
  draft.advance(transformed);
  const { table, moved } = listSites(transformed, draft.lines);
  const url = scriptUrl(table);
  const facts = [url, table, transformed.labels, transformed.checksEverywhere].map(quote);
  return {
    code: `${draft.text}($dmshRuntime.script(${facts}))\n//# sourceURL=${url}`,
    originalPosition: positionMap(draft.maps, moved),
  };
}
