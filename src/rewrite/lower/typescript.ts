// TypeScript becomes JavaScript in place: types turn into blanks, so lines and nearly all columns stay as they are.
import {
  directives,
  eachChild,
  eachNode,
  type FunctionNode,
  functionParts,
  initializerOf,
  isFunction,
  isVariable,
  type MaybeNode,
  type Node,
  patternNames,
  patternTargets,
  targetIdentifier,
  variable,
} from "../parse/ast.ts";
import { type Edited, Edits, type Range } from "../text/edits.ts";
import { Lexer, tokenAfter } from "../parse/lexer.ts";
import { ParseFailure } from "../parse/parser.ts";
import { declarationNames } from "../parse/scopes.ts";

const MODIFIERS = new Set(["public", "private", "protected", "readonly", "override", "abstract"]);
const TYPE_PARTS = new Set(["TsTypeAnnotation", "TsTypeParameterDeclaration", "TsTypeParameterInstantiation"]);
const ASSERTIONS = new Set(
  ["TsAsExpression", "TsSatisfiesExpression", "TsConstAssertion", "TsNonNullExpression", "TsTypeAssertion"],
);

/** Whether a statement or a class member leaves nothing behind. */
function isOnlyType(node: Node): boolean {
  if (node.type === "ExportDeclaration") return isOnlyType(node.declaration);
  if (node.type === "ExportDefaultDeclaration") return isOnlyType(node.decl);
  if (node.declare || node.typeOnly || node.isTypeOnly) return true;
  if (node.type === "TsModuleDeclaration") {
    return node.body?.type === "TsModuleBlock" && node.body.body.every(isOnlyType);
  }
  if (isFunction(node)) return !functionParts(node).body;
  return /^Ts(InterfaceDeclaration|TypeAliasDeclaration|IndexSignature)$/.test(node.type) ||
    (node.key !== undefined && node.isAbstract === true);
}

/** The names that the top level declares as types, and not also as values. */
function typeNames(statements: Node[]): Set<string> {
  const [types, values] = [new Set<string>(), new Set<string>()];
  for (const statement of statements) {
    const node: Node = statement.declaration ?? statement;
    for (const part of node.declarations ?? node.specifiers ?? [node]) {
      const names = isOnlyType(node) || part.isTypeOnly ? types : values;
      for (const name of patternNames(part.id ?? part.identifier ?? part.local)) names.add(name);
    }
  }
  return types.difference(values);
}

class Stripper {
  readonly edits: Edits;
  readonly isOnlyType = isOnlyType;
  /** The names that remain in the code, which tells the imports of values from those of types. */
  readonly #used = new Set<string>();

  /** By `variable`, the classes, functions, enums and namespaces so far, each with the members that it has exported. */
  readonly declared = new Map<string, string[]>();
  /** The declarations that stand directly in the script or in a namespace. */
  readonly outermost = new Set<Node>();

  constructor(readonly source: string, readonly typeNames: ReadonlySet<string>) {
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
    if (node.expression && ASSERTIONS.has(node.type)) return this.#visitAssertion(node, node.expression);
    switch (node.type) {
      case "ImportDeclaration":
        return;
      case "ExportNamedDeclaration":
        return this.#visitExports(node);
      case "ExportDefaultExpression":
        if (isVariable(node.expression) && this.typeNames.has(node.expression.value)) return this.blank(node, ";");
        break;
      case "TsEnumDeclaration":
        return lowerEnum(node, this);
      case "TsModuleDeclaration":
        return lowerNamespace(node, this);
      case "TsImportEqualsDeclaration":
        this.blank({ start: node.start, end: node.id.start }, "const ");
        return eachNode(node.moduleRef, (part) => void (part.type === "Identifier" && this.#used.add(part.value)));
      case "TsExportAssignment":
        throw new ParseFailure("A script cannot have `export =`: remove it", node.start);
      case "TsExpressionWithTypeArguments":
        return;
      case "ClassDeclaration":
      case "ClassExpression":
        this.#visitClass(node);
        break;
      case "Identifier":
        if (isVariable(node)) this.#used.add(node.value);
        break;
    }
    if (node.identifier && node.type.endsWith("Declaration")) this.declared.set(variable(node.identifier), []);
    if (node.key && node.start < node.key.start) this.#blankModifiers(node.start, node.key.start);
    if (node.type === "TsParameterProperty") this.#blankModifiers(node.start, node.param.start);
    this.#blankMark(node);
    if (!isFunction(node)) return eachChild(node, this.visit);
    const skipped = this.#visitSignature(node);
    eachChild(node, (child) => skipped.includes(child) || this.visit(child));
  };

  /** `export { a, type B, C }`, where only its declaration tells that `C` is a type. */
  #visitExports({ specifiers, source }: Node<"ExportNamedDeclaration">): void {
    for (const specifier of specifiers) {
      if (specifier.isTypeOnly || (!source && specifier.orig && this.typeNames.has(specifier.orig.value))) {
        this.#blankWithComma(specifier);
      } else this.visit(specifier);
    }
  }

  /** `<B> a`, `a as B`, `a!` */
  #visitAssertion(node: Node, expression: Node): void {
    const { start, end } = expression;
    if (node.start < start) {
      this.edits.wrap(node, "(", ")");
      this.blank({ start: node.start, end: start });
    } else this.blank({ start: end, end: node.end }, this.#wouldJoinNextLine(node) ? ";" : "");
    this.visit(expression);
  }

  /** `a as B` at the end of a line, before a line that starts with a bracket. */
  #wouldJoinNextLine({ end, type }: Node): boolean {
    const next = tokenAfter(this.source, end);
    return type !== "TsNonNullExpression" && next.afterLineEnd && /[([`]/.test(this.source.charAt(next.start));
  }

  #blankModifiers(start: number, end: number): void {
    for (const token of this.tokens(start, end)) if (MODIFIERS.has(token.text)) this.blank(token);
  }

  /** The `?` or `!` after a name, a key or a pattern. */
  #blankMark(node: Node): void {
    if (node.type === "OptionalChainingExpression" || !(node.optional || node.isOptional || node.definite)) return;
    const named: Node = node.id ?? node;
    const from = node.key?.end ?? named.start;
    const to = named.typeAnnotation?.start ?? initializerOf(node.key && node)?.start ?? Math.max(node.end, from + 2);
    const marks = this.tokens(from, to + (named.typeAnnotation ? 0 : 1)).filter(({ text }) => /^[?!]$/.test(text));
    const mark = node.key ? marks[0] : marks.at(-1);
    if (mark) this.blank(mark);
  }

  #visitClass(node: Node<"ClassDeclaration" | "ClassExpression">): void {
    if (node.isAbstract) {
      const before = this.source.slice(Math.max(0, node.start - 40), node.start + "abstract".length);
      const start = Math.max(0, node.start - 40) + before.lastIndexOf("abstract");
      this.blank({ start, end: start + "abstract".length });
    }
    if (node.implements.length > 0) {
      const start = this.source.lastIndexOf("implements", node.implements[0].start - "implements".length);
      this.blank({ start, end: node.implements.at(-1)!.end });
    }
    for (const member of node.body) {
      if (member.type.endsWith("Property") && !isOnlyType(member) && this.source[member.end - 1] !== ";") {
        this.edits.wrap(member, "", ";");
      }
    }
  }

  /** Gives the parts that it has dealt with. */
  #visitSignature(node: FunctionNode): MaybeNode[] {
    if (node.type === "Constructor") lowerParameterProperties(node, this);
    if (node.type === "ArrowFunctionExpression") return this.#visitArrowSignature(node);
    const receiver = functionParts(node).thisParam;
    if (!receiver) return [];
    this.#blankWithComma(receiver);
    return [receiver];
  }

  /** No line may end after `async` or `return`, or before `=>`. So the parentheses move out to where the types were. */
  #visitArrowSignature({ start, typeParameters, returnType }: Node<"ArrowFunctionExpression">): MaybeNode[] {
    if (typeParameters) {
      this.blank({ start: typeParameters.start, end: tokenAfter(this.source, typeParameters.end).end }, "(");
    }
    if (returnType) {
      this.blank({ start: this.tokens(start, returnType.start).at(-1)!.start, end: returnType.end - 1 });
      this.blank({ start: returnType.end - 1, end: returnType.end }, ")");
    }
    return [typeParameters, returnType];
  }

  #blankWithComma({ start, end }: Range): void {
    const next = tokenAfter(this.source, end);
    this.blank({ start, end: next.text === "," ? next.end : end });
  }

  /** As TypeScript does, drops the imports that name only types. */
  pruneImport(node: Node<"ImportDeclaration">): void {
    const unused = ({ isTypeOnly, local }: typeof node.specifiers[number]): boolean =>
      isTypeOnly || !this.#used.has(local.value);
    if (node.specifiers.length > 0 && node.specifiers.every(unused)) return this.blank(node, ";");
    for (const specifier of node.specifiers.filter(unused)) {
      if (specifier.type !== "ImportNamespaceSpecifier") this.#blankWithComma(specifier);
    }
  }
}

// Enums, namespaces and parameter properties exist at run time, so they become code.

const USABLE_NAME =
  /^(?!(?:break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|import|in|instanceof|new|null|return|super|switch|this|throw|true|try|typeof|var|void|while|with|await|yield|let|static|public|private|protected|package|interface|implements|eval|arguments)$)[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

/** An enum or a namespace adds to an earlier declaration of its name, and sees the members of that. */
function declare(
  node: Node<"TsEnumDeclaration" | "TsModuleDeclaration">,
  { declared, outermost }: Stripper,
): { declaration: string; members: string[] } {
  const earlier = declared.get(variable(node.id));
  if (earlier) return { declaration: "", members: earlier };
  const members: string[] = [];
  declared.set(variable(node.id), members);
  return { declaration: `${outermost.has(node) ? "var" : "let"} ${node.id.value}`, members };
}

/** `enum E { A, B = A + 2 }` fills an object member by member. Each is also a constant, for the members after it. */
function lowerEnum(node: Node<"TsEnumDeclaration">, stripper: Stripper): void {
  const name = node.id.value;
  const { declaration, members } = declare(node, stripper);
  let position = node.start;
  let pending = `${declaration};(($enum,$last)=>{const{${members}}=$enum;`;
  for (const member of node.members) {
    const key = JSON.stringify(member.id.value);
    const isUsable = USABLE_NAME.test(member.id.value);
    if (isUsable) members.push(member.id.value);
    const opening = `${isUsable ? `const ${member.id.value}=` : ""}$enum[${key}]=$last=(`;
    const closing = `);if(typeof $last!=="string")$enum[$last]=${key};`;
    if (!member.init) pending += `${opening}$last+1${closing}`;
    else {
      stripper.blank({ start: position, end: member.init.start }, pending + opening);
      stripper.visit(member.init);
      position = member.init.end;
      pending = closing;
    }
  }
  stripper.blank(
    { start: position, end: node.end },
    `${pending}})(${declaration ? `${name}={...${name}}` : name},-1);`,
  );
}

/** `namespace N { export const a = 1 }` runs its body in a function, which copies what is exported to `N`. */
function lowerNamespace(node: Node<"TsModuleDeclaration">, stripper: Stripper): void {
  if (node.body?.type !== "TsModuleBlock") {
    throw new ParseFailure("A namespace cannot have a dotted name here: nest one namespace in another", node.start);
  }
  const name = node.id.value;
  const { declaration: head, members } = declare(node, stripper);
  const opening = `${head};(($namespace)=>`;
  stripper.blank({ start: node.start, end: node.body.start }, opening);
  stripper.edits.wrap(node, "", `)(${name}??={});`);
  readThroughNamespace(node.body, name, members, stripper);
  for (const statement of node.body.body) {
    const { declaration } = statement;
    stripper.outermost.add(declaration ?? statement);
    if (!declaration || stripper.isOnlyType(statement)) stripper.visit(statement);
    else {
      const names = declaration.type === "VariableDeclaration"
        ? declarationNames(declaration)
        : [(declaration.identifier ?? declaration.id).value];
      const assignable = declaration.kind === "let" || declaration.kind === "var";
      const exports = names.map((own) =>
        assignable
          ? `Object.defineProperty($namespace,"${own}",{get:()=>${own},set($value){${own}=$value},enumerable:true});`
          : `$namespace.${own}=${own};`
      );
      stripper.edits.wrap(statement, "", `;${exports.join("")}`);
      // An inner enum or namespace goes on from the one that an earlier block exported.
      const resumed = declaration.id && members.includes(names[0]) && !stripper.declared.has(variable(declaration.id));
      stripper.blank(
        { start: statement.start, end: statement.start + "export".length },
        resumed ? `;var ${names[0]}=$namespace.${names[0]};` : ";",
      );
      members.push(...names.filter((own) => !members.includes(own)));
      stripper.visit(declaration);
    }
  }
}

/** In a later block, an earlier block's export `a` is written `N.a`, since it may be a variable that changes. */
function readThroughNamespace(block: Node, namespace: string, exported: string[], { edits }: Stripper): void {
  const own = new Set<string>();
  const uses: [name: Node<"Identifier">, isShorthand: boolean][] = [];
  const visit = (node: Node, parent?: Node): void => {
    if (isOnlyType(node) || TYPE_PARTS.has(node.type) || node.type === "TsExpressionWithTypeArguments") return;
    const patterns = isFunction(node) ? functionParts(node).params : [];
    for (const target of [...patterns, node.id, node.identifier, node.param].flatMap(patternTargets)) {
      const identifier = targetIdentifier(target);
      if (identifier) own.add(variable(identifier));
    }
    const isShorthand = parent?.type === "ObjectExpression" ||
      (parent?.type === "AssignmentPatternProperty" && parent.key === node);
    if (isVariable(node) && exported.includes(node.value) && parent?.label !== node) uses.push([node, isShorthand]);
    eachChild(node, (child) => visit(child, node));
  };
  visit(block);
  for (const [name, isShorthand] of uses) {
    if (!own.has(variable(name))) {
      edits.replace(name, `${isShorthand ? `${name.value}:` : ""}${namespace}.${name.value}`);
    }
  }
}

/** `constructor(private a)` assigns `this.a` first of all, or just after `super()`. */
function lowerParameterProperties({ params, body }: Node<"Constructor">, { edits }: Stripper): void {
  const properties = params.filter((param) => param.type === "TsParameterProperty");
  if (properties.length === 0 || !body) return;
  const assignments = properties.flatMap(({ param }) => patternNames(param)).map((name) => `this.${name}=${name};`);
  const statements = body.stmts;
  const after = statements.find(({ expression }) => expression?.callee?.type === "Super") ??
    directives(statements).at(-1);
  edits.insert(after?.end ?? body.start + 1, `;${assignments.join("")}`);
}

export function stripTypes(source: string, statements: Node[]): Edited {
  const stripper = new Stripper(source, typeNames(statements));
  for (const node of statements) stripper.outermost.add(node.declaration ?? node);
  statements.forEach(stripper.visit);
  for (const node of statements) if (node.type === "ImportDeclaration" && !node.typeOnly) stripper.pruneImport(node);
  return stripper.edits.apply({ reversible: false });
}
