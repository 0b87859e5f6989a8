// TypeScript becomes JavaScript in place: types turn into blanks, so lines and nearly all columns stay as they are.
import { eachChild, eachNode, functionParts, isFunction, type Node } from "../ast.ts";
import { type Edited, Edits, type Range } from "../edits.ts";
import { Lexer } from "../lexer.ts";
import { ParseFailure } from "../parser.ts";
import { lowerEnum, lowerNamespace, lowerParameterProperties } from "./values.ts";

const MODIFIERS = new Set(["public", "private", "protected", "readonly", "override", "abstract"]);
const TYPE_PARTS = new Set(["TsTypeAnnotation", "TsTypeParameterDeclaration", "TsTypeParameterInstantiation"]);
const TYPE_SUFFIXES = new Set(["TsAsExpression", "TsSatisfiesExpression", "TsConstAssertion", "TsNonNullExpression"]);

/** Whether a statement or a class member leaves nothing behind. */
function isOnlyType(node: Node): boolean {
  if (node.type === "ExportDeclaration") return isOnlyType(node.declaration);
  if (node.type === "ExportDefaultDeclaration") return isOnlyType(node.decl);
  if (node.declare || node.typeOnly || node.isTypeOnly) return true;
  if (node.type === "TsModuleDeclaration") return node.body?.body.every?.(isOnlyType) ?? false;
  if (isFunction(node)) return !functionParts(node).body;
  return /^Ts(InterfaceDeclaration|TypeAliasDeclaration|IndexSignature)$/.test(node.type) ||
    (node.type === "ClassProperty" && node.isAbstract);
}

export class Stripper {
  readonly edits: Edits;
  readonly isOnlyType = isOnlyType;
  /** The names that remain in the code, which tells the imports of values from those of types. */
  readonly #used = new Set<string>();

  constructor(readonly source: string) {
    this.edits = new Edits(source);
  }

  /** Replaces a stretch by `text` and blanks, keeping its line ends. */
  blank({ start, end }: Range, text = ""): void {
    const blanks = this.source.slice(start, end).replace(/[^\n\r\u2028\u2029]/g, " ");
    if (start < end) this.edits.replace({ start, end }, text + blanks.replace(new RegExp(`^ {0,${text.length}}`), ""));
  }

  /** The tokens in a short stretch that SWC's tree says nothing about. */
  tokens(start: number, end: number): (Range & { text: string })[] {
    const found = [];
    for (const lexer = new Lexer(this.source.slice(start, end)); lexer.next();) {
      found.push({ start: start + lexer.start, end: start + lexer.end, text: lexer.text });
    }
    return found;
  }

  visit = (node: Node): void => {
    if (isOnlyType(node)) return this.blank(node, ";");
    if (TYPE_PARTS.has(node.type)) return this.blank(node);
    if (TYPE_SUFFIXES.has(node.type)) {
      this.blank({ start: node.expression.end, end: node.end }, this.#wouldJoinNextLine(node) ? ";" : "");
      return this.visit(node.expression);
    }
    switch (node.type) {
      case "ImportDeclaration":
        return;
      case "TsTypeAssertion":
        this.edits.wrap(node, "(", ")");
        this.blank({ start: node.start, end: node.expression.start });
        return this.visit(node.expression);
      case "TsEnumDeclaration":
        return lowerEnum(node, this);
      case "TsModuleDeclaration":
        return lowerNamespace(node, this);
      case "TsImportEqualsDeclaration":
        this.blank({ start: node.start, end: node.id.start }, "const ");
        return eachNode(node.moduleRef, (part) => void this.#used.add(part.value));
      case "TsExportAssignment":
        throw new ParseFailure("A script cannot have `export =`: remove it", node.start);
      case "TsExpressionWithTypeArguments":
        return;
      case "ClassDeclaration":
      case "ClassExpression":
        this.#visitClass(node);
        break;
      case "Identifier":
        this.#used.add(node.value);
        break;
    }
    if (node.key && node.start < node.key.start) this.#blankModifiers(node.start, node.key.start);
    if (node.type === "TsParameterProperty") this.#blankModifiers(node.start, node.param.start);
    this.#blankMark(node);
    if (!isFunction(node)) return eachChild(node, this.visit);
    const skipped = this.#visitSignature(node);
    eachChild(node, (child) => skipped.includes(child) || this.visit(child));
  };

  /** `a as B` at the end of a line, before a line that starts with a bracket. */
  #wouldJoinNextLine({ end, type }: Node): boolean {
    return type !== "TsNonNullExpression" && /^[ \t]*[\n\r]\s*[([`]/.test(this.source.slice(end, end + 200));
  }

  #blankModifiers(start: number, end: number): void {
    for (const token of this.tokens(start, end)) if (MODIFIERS.has(token.text)) this.blank(token);
  }

  /** The `?` or `!` after a name, a key or a pattern. */
  #blankMark(node: Node): void {
    if (node.type === "OptionalChainingExpression" || !(node.optional || node.isOptional || node.definite)) return;
    const named: Node = node.id ?? node;
    const from = node.key?.end ?? named.start;
    const to = named.typeAnnotation?.start ?? node.value?.start ?? Math.max(node.end, from + 2);
    const marks = this.tokens(from, to + (named.typeAnnotation ? 0 : 1)).filter(({ text }) => /^[?!]$/.test(text));
    const mark = node.key ? marks[0] : marks.at(-1);
    if (mark) this.blank(mark);
  }

  #visitClass(node: Node): void {
    if (node.isAbstract) {
      const before = this.source.slice(Math.max(0, node.start - 40), node.start + "abstract".length);
      const start = Math.max(0, node.start - 40) + before.lastIndexOf("abstract");
      this.blank({ start, end: start + "abstract".length });
    }
    if (node.implements.length > 0) {
      const start = this.source.lastIndexOf("implements", node.implements[0].start - "implements".length);
      this.blank({ start, end: node.implements.at(-1).end });
    }
    for (const member of node.body) {
      if (member.type.endsWith("Property") && !isOnlyType(member) && this.source[member.end - 1] !== ";") {
        this.edits.wrap(member, "", ";");
      }
    }
  }

  /** Gives the parts that it has dealt with. */
  #visitSignature(node: Node): Node[] {
    const { params, returnType } = functionParts(node);
    if (node.type === "Constructor") lowerParameterProperties(node, this);
    if (node.type === "ArrowFunctionExpression" && returnType) {
      // No line may end between `)` and `=>`, so the parenthesis moves to where the type ended.
      const close = this.source.lastIndexOf(")", returnType.start);
      this.blank({ start: close, end: returnType.end - 1 });
      this.blank({ start: returnType.end - 1, end: returnType.end }, ")");
      return [returnType];
    }
    const receiver: Node | undefined = functionParts(node).thisParam ??
      (params[0]?.pat?.value === "this" ? params[0] : undefined);
    if (!receiver) return [];
    const next = params.find((param: Node) => param !== receiver);
    this.blank({ start: receiver.start, end: next?.start ?? receiver.end });
    return [receiver];
  }

  /** As TypeScript does, drops the imports that name only types. */
  pruneImport(node: Node): void {
    const unused = (specifier: Node): boolean => specifier.isTypeOnly || !this.#used.has(specifier.local.value);
    if (node.specifiers.length > 0 && node.specifiers.every(unused)) return this.blank(node, ";");
    for (const specifier of node.specifiers.filter(unused)) {
      if (specifier.type === "ImportNamespaceSpecifier") continue;
      const [next] = this.tokens(specifier.end, node.source.start);
      this.blank({ start: specifier.start, end: next.text === "," ? next.end : specifier.end });
    }
  }
}

export function stripTypes(source: string, statements: Node[]): Edited {
  const stripper = new Stripper(source);
  statements.forEach(stripper.visit);
  for (const node of statements) if (node.type === "ImportDeclaration" && !node.typeOnly) stripper.pruneImport(node);
  return stripper.edits.apply({ reversible: false });
}
