// A script cannot hold `import` or `export` declarations, so they are lowered before it is parsed.
import { PLATFORM_NAMES } from "../names.ts";
import { RUNTIME } from "../stages/walk.ts";
import { type Edited, Edits, lineEndsOf } from "../text/edits.ts";
import { lastMatch, Lexer } from "../parse/lexer.ts";

const NAME = String.raw`[\p{ID_Continue}$]+`;
const STRING = String.raw`(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')`;
/** These match tokens that are joined by single spaces. */
const IMPORT = new RegExp(
  String.raw`^(?:(?:(${NAME}) (?:, (?=[*{])|(?=from )))?(?:\* as (${NAME}) |\{ (.*)\} )?from )?(${STRING})$`,
  "u",
);
const META = /import\s*\.\s*meta\b/y;
const SPECIFIER = new RegExp(`^(?:(${NAME}|${STRING}) as )?(${NAME})$`, "u");

/** Reads on from `import`, up to the module's name. */
function readClause(lexer: Lexer): string {
  const tokens: string[] = [];
  while (lexer.next()) {
    tokens.push(lexer.source.slice(lexer.start, lexer.end));
    const isClausePart = lexer.kind === "name" || lexer.brackets.at(-1) !== "(" && /^[*,{}]$/.test(lexer.text);
    if (!isClausePart && !(lexer.kind === "string" && lexer.brackets.length > 0)) break;
  }
  return tokens.join(" ");
}

/** Reads `with { type: "json" }`, if that is what follows. */
function readAttributes(lexer: Lexer): string {
  const pattern = /\s*(?:with|assert)\s*(\{[^{}]*\})/y;
  pattern.lastIndex = lexer.end;
  const match = pattern.exec(lexer.source);
  lexer.skipTo(match ? pattern.lastIndex : lexer.end);
  return match ? `,{with:${match[1].replace(/\s+/g, " ")}}` : "";
}

interface LoweredImport {
  /** An expression that loads the module, and checks that it has the names. */
  load: string;
  /** The declaration of those names, given an expression for the module. */
  bind(module: string): string;
}

/** `import a, { b as c } from "m"` becomes `const { default: a, b: c } = await import("m")`, and is then kept live. */
function lowerImport(lexer: Lexer): LoweredImport | undefined {
  const [whole, defaultName, namespace, list = "", module] = IMPORT.exec(readClause(lexer)) ?? [];
  if (!whole) return undefined;
  const specifiers = list.split(" , ").map((text) => text.trim()).filter(Boolean).map((text) => SPECIFIER.exec(text));
  if (specifiers.includes(null)) return undefined;
  const bindings = specifiers.map((match) => [match![1] ?? match![2], match![2]]);
  if (defaultName) bindings.push(["default", defaultName]);
  const keys = bindings.map(([key]) => /^["']/.test(key) ? key : `"${key}"`);
  const loaded = `await import(${module}${readAttributes(lexer)})`;
  const pattern = `{${bindings.map(([, local], index) => `${keys[index]}:${local}`)}}`;
  // The shell keeps a name such as `URL` in a variable of the script's, which cannot follow the export.
  const live = bindings.flatMap(([, local], index) => PLATFORM_NAMES.has(local) ? [] : `${local}:${keys[index]}`);
  const held = `${RUNTIME}.temporary`;
  return {
    load: `${RUNTIME}.imported(${loaded},${module},[${keys}])`,
    bind: (value) => `;const ${pattern}=${held}=${value},${namespace ?? "{}"}=${RUNTIME}.link(${held},{${live}});`,
  };
}

/** Nothing can import a script, so `export` has no effect. */
function lowerExport(lexer: Lexer): string | undefined {
  const pattern =
    /\s*(?:(default\b(?=\s+(?:(?:async\s+)?function[\s*]+|class\s+(?!extends\b))[^\s({*]))|(default\b)|\{[^{}]*\}(?!\s*from\b)|(?=(?:var|let|const|async|function|class)\b))/y;
  pattern.lastIndex = lexer.end;
  const match = pattern.exec(lexer.source);
  if (!match) return undefined;
  lexer.skipTo(pattern.lastIndex);
  return match[2] ? ";void 0," : ";";
}

/** Undefined when there is nothing to lower. A declaration that is not well formed is left for V8 to refuse. */
export function lowerImports(source: string, meta = "{}"): Edited | undefined {
  const last = lastMatch(source, /\b(?:import|export)\b/g);
  const edits = new Edits(source);
  let found = false;
  let codeStart: number | undefined;
  const replace = (start: number, end: number, text: string): void => {
    edits.replace({ start, end }, text + lineEndsOf(source.slice(start, end)));
    found = true;
  };
  for (const lexer = new Lexer(source); lexer.end <= last && lexer.next();) {
    const { text, start } = lexer;
    const isKeyword = (text === "import" || text === "export") && !lexer.isProperty;
    META.lastIndex = start;
    if (isKeyword && META.test(source)) replace(start, META.lastIndex, `${RUNTIME}.identity(${meta})`);
    else if (isKeyword && lexer.brackets.length === 0 && text === "export") {
      const lowered = lowerExport(lexer);
      if (lowered !== undefined) replace(start, lexer.end, lowered);
    } else if (isKeyword && lexer.brackets.length === 0) {
      const lowered = lowerImport(lexer);
      if (lowered !== undefined) {
        // Imports run before other code. The loading stays where it was written, so that its errors name that line.
        const loader = `${RUNTIME}Import${start}`;
        if (codeStart !== undefined) edits.insert(codeStart, lowered.bind(`await ${loader}()`));
        const inPlace = `;async function ${loader}(){return ${lowered.load}}`;
        replace(start, lexer.end, codeStart === undefined ? lowered.bind(lowered.load) : inPlace);
        continue;
      }
    }
    if (codeStart === undefined && !/^(;|["']use strict.)$/.test(source.slice(start, lexer.end))) codeStart = start;
  }
  return found ? edits.apply({ reversible: false }) : undefined;
}
