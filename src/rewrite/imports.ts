// A script cannot hold `import` or `export` declarations, so they are lowered before it is parsed.
import { RUNTIME } from "./context.ts";
import { type Edited, Edits, lineEndsOf } from "./edits.ts";
import { lastMatch, Lexer } from "./lexer.ts";

const NAME = String.raw`[\p{ID_Continue}$]+`;
const STRING = String.raw`(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')`;
/** These match tokens that are joined by single spaces. */
const IMPORT = new RegExp(
  String.raw`^(?:(?:(${NAME}) (?:, (?=[*{])|(?=from )))?(?:\* as (${NAME}) |\{ (.*)\} )?from )?(${STRING})$`,
  "u",
);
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

/** `import a, { b as c } from "m"` becomes `const { default: a, b: c } = await import("m")`. */
function lowerImport(lexer: Lexer): string | undefined {
  const [whole, defaultName, namespace, list = "", module] = IMPORT.exec(readClause(lexer)) ?? [];
  if (!whole) return undefined;
  const specifiers = list.split(" , ").map((text) => text.trim()).filter(Boolean).map((text) => SPECIFIER.exec(text));
  if (specifiers.includes(null)) return undefined;
  const bindings = specifiers.map((match) => [match![1] ?? match![2], match![2]]);
  if (defaultName) bindings.push(["default", defaultName]);
  const keys = bindings.map(([key]) => /^["']/.test(key) ? key : `"${key}"`);
  const loaded = `await import(${module}${readAttributes(lexer)})`;
  const pattern = `{${bindings.map(([, local], index) => `${keys[index]}:${local}`)}}`;
  const checked = `${pattern}=${RUNTIME}.imported(${namespace ?? loaded},${module},[${keys}])`;
  return `;const ${namespace ? `${namespace}=${loaded},` : ""}${checked};`;
}

/** Nothing can import a script, so `export` has no effect. */
function lowerExport(lexer: Lexer): string | undefined {
  const pattern =
    /\s*(?:(default\b(?=\s+(?:(?:async\s+)?function[\s*]+|class\s+(?!extends\b))[^\s({]))|(default\b)|\{[^{}]*\}(?!\s*from\b)|(?=(?:var|let|const|async|function|class)\b))/y;
  pattern.lastIndex = lexer.end;
  const match = pattern.exec(lexer.source);
  if (!match) return undefined;
  lexer.skipTo(pattern.lastIndex);
  return match[2] ? ";void 0," : ";";
}

/** Undefined when there is nothing to lower. A declaration that is not well formed is left for V8 to refuse. */
export function lowerImports(source: string): Edited | undefined {
  const last = lastMatch(source, /\b(?:import|export)\b/g);
  const edits = new Edits(source);
  let found = false;
  for (const lexer = new Lexer(source); lexer.end <= last && lexer.next();) {
    const { text, start } = lexer;
    if ((text !== "import" && text !== "export") || lexer.isProperty || lexer.brackets.length > 0) continue;
    const lowered = text === "import" ? lowerImport(lexer) : lowerExport(lexer);
    if (lowered === undefined) continue;
    edits.replace({ start, end: lexer.end }, lowered + lineEndsOf(source.slice(start, lexer.end)));
    found = true;
  }
  return found ? edits.apply({ reversible: false }) : undefined;
}
