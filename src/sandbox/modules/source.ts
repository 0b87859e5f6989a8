// A module's file: its JavaScript, which kind of module that is, and where its syntax is wrong.
import Module from "node:module";
import vm from "node:vm";
import { stripTypes } from "../../rewrite/lower/typescript.ts";
import type { Node } from "../../rewrite/parse/ast.ts";
import { parse, ParseFailure, type ParseOptions } from "../../rewrite/parse/parser.ts";
import { syntaxError } from "../../rewrite/parse/syntax.ts";
import { lineStarts, positionAt } from "../../rewrite/text/positions.ts";
import { locateSyntaxError } from "../errors/stack.ts";
import { packageAround } from "./paths.ts";

/** A module that only Deno's loader can take. */
export class BeyondOwnLoader extends TypeError {
  constructor(path: string, why: string) {
    super(`Cannot load ${path}. ${why}`);
  }
}

const COMPILE_IT = "compile it to JavaScript first";
const DECORATOR = /^\s*(?:export\s+)?@[\w$]|\baccessor\s+[\w$#]/m;

function withoutHashbang(text: string): string {
  return text.replace(/^\uFEFF/, "").replace(/^#!/, "//");
}

function placed(message: string, path: string, text: string, offset: number): unknown {
  const error = syntaxError(`${message}, in ${path}`, positionAt(lineStarts(text), offset));
  return locateSyntaxError(error, { label: path, firstLine: 1, text });
}

/** V8 says neither the file nor the line of a module's bad syntax, so SWC is asked for the line. */
export function withPosition(error: SyntaxError, path: string, text: string, goal: ParseOptions["goal"]): unknown {
  try {
    parse(withoutHashbang(text), { goal });
  } catch (failure) {
    if (failure instanceof ParseFailure) return placed(error.message, path, text, failure.offset);
  }
  return new SyntaxError(`${error.message}, in ${path}`);
}

function typeScriptOf(path: string): string {
  const text = withoutHashbang(Deno.readTextFileSync(path));
  let statements: Node[] | undefined;
  try {
    statements = parse(text, { goal: "module", typescript: true });
    return stripTypes(text, statements).text;
  } catch (error) {
    if (!(error instanceof ParseFailure)) throw error;
    if (statements !== undefined) throw new BeyondOwnLoader(path, error.message);
    if (DECORATOR.test(text)) throw new BeyondOwnLoader(path, `It has decorators: ${COMPILE_IT}`);
    throw placed(error.message, path, text, error.offset);
  }
}

/** The module's JavaScript. Stripping types moves no line. */
export function sourceOf(path: string): string {
  if (/\.[jt]sx$/.test(path)) throw new BeyondOwnLoader(path, `It is JSX: ${COMPILE_IT}`);
  if (path.endsWith(".wasm")) throw new BeyondOwnLoader(path, "Read it with fs, and use WebAssembly.instantiate");
  if (/\.m?ts$/.test(path)) return typeScriptOf(path);
  // `require` may read the packages in Deno's cache without a grant.
  let source = "";
  Reflect.get(Module, "_extensions")[".cjs"]({ _compile: (text: string) => source = text }, path);
  return source;
}

export function compilesAsCommonJs(text: string): boolean {
  try {
    vm.compileFunction(withoutHashbang(text), ["exports", "require", "module", "__filename", "__dirname"]);
    return true;
  } catch {
    return false;
  }
}

/**
 * The JavaScript of an ES module, or nothing for a file that is for `require`.
 * As in Node, the extension decides, then the package's `type`, and then whether the text needs to be a module.
 */
export function esModuleSource(path: string): string | undefined {
  if (/\.(c[jt]s|json|node)$/.test(path)) return undefined;
  const source = sourceOf(path);
  const isEsModule = /\.m[jt]s$/.test(path) || packageAround(path)?.type === "module" || !compilesAsCommonJs(source);
  return isEsModule ? source : undefined;
}
