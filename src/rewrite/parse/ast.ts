// The syntax tree: SWC's own types, adjusted to what `parse` gives, and the questions that every pass asks of a node.
import type * as swc from "@swc/wasm";
import type { Range } from "../text/edits.ts";

/** Every kind of node that a pass looks at. JSX is never parsed, and the insides of types are never visited. */
type SwcNode =
  | Exclude<swc.ModuleItem | swc.Expression | swc.ClassMember, { type: `JSX${string}` }>
  | Exclude<swc.Pattern | swc.Property | swc.ObjectPatternProperty, { type: "Identifier" | `JSX${string}` }>
  | swc.Super
  | swc.Import
  | swc.SpreadElement
  | swc.ComputedPropName
  | swc.TemplateElement
  | swc.Param
  | swc.FunctionBody
  | swc.VariableDeclarator
  | swc.SwitchCase
  | swc.CatchClause
  | swc.ImportSpecifier
  | swc.ExportSpecifier
  | swc.TsTypeAnnotation
  | swc.TsTypeParameterDeclaration
  | swc.TsTypeParameterInstantiation
  | swc.TsExpressionWithTypeArguments
  | swc.TsParameterProperty
  | swc.TsThisParameter
  | swc.TsEnumMember
  | swc.TsNamespaceBody
  | swc.TsModuleReference
  | UsingDeclaration
  | { type: "TsSatisfiesExpression"; expression: swc.Expression }
  | ChainOperand;

interface UsingDeclaration {
  type: "UsingDeclaration";
  isAwait: boolean;
  decls: swc.VariableDeclarator[];
}

/** Not from SWC: the value to the left of a `?.`, in a chain that has been split there. `value` is its printed form. */
interface ChainOperand {
  type: "ChainOperand";
  value: string;
}

/** Where SWC's declarations lag behind the trees that it makes. */
interface Corrections {
  /** `ctxt` numbers the scope of a variable. The name of a property has none. */
  Identifier: { ctxt?: number; typeAnnotation?: swc.TsTypeAnnotation };
  PrivateName: { value: string; id?: never };
  OptionalChainingExpression: { optional: boolean; questionDotToken?: never };
  ForStatement: { init?: swc.VariableDeclaration | UsingDeclaration | swc.Expression };
  ForOfStatement: { await: boolean; left: swc.VariableDeclaration | UsingDeclaration | swc.Pattern };
}

type Corrected<N> = N extends { type: infer K extends keyof Corrections }
  ? Omit<N, keyof Corrections[K]> & Corrections[K]
  : N;

/** SWC gives null for most of what it declares as optional. */
type Converted<T> = T extends undefined ? null | undefined
  : T extends { type: infer K } ? Node<K & Kind>
  : T extends (infer Item)[] ? Converted<Item>[]
  : T extends object ? Fields<T>
  : T;

type Fields<T> = { [F in keyof T as Exclude<F, "span">]: Converted<T[F]> };

type KeysOf<T> = T extends unknown ? keyof T : never;
export type FieldName = Exclude<KeysOf<Corrected<SwcNode>>, "span">;

/** The fields of other kinds read as undefined, so `node.callee` can be tested without first testing `node.type`. */
type Nodes = {
  [N in Corrected<SwcNode> as N["type"]]: Fields<N> & Range & { [F in Exclude<FieldName, keyof N>]?: undefined };
};

export type Kind = SwcNode["type"];

/** A node of one of the kinds `K`. `start` and `end` index the parsed text, and are absent where SWC has no span. */
export type Node<K extends Kind = Kind> = Nodes[K];

export type Call = Node<"CallExpression" | "TaggedTemplateExpression">;

/** What a field holds that may be empty. */
export type MaybeNode = Node | null | undefined;

/** Calls `visit` on each node directly below `node`, looking through lists and untyped holders. */
export function eachChild(node: object, visit: (child: Node) => void): void {
  for (const value of Array.isArray(node) ? node : Object.values(node)) {
    if (typeof value !== "object" || value === null) continue;
    if (typeof value.type === "string") visit(value);
    else eachChild(value, visit);
  }
}

/** Calls `visit` on `node` and all below it, except below a node for which it answers false. */
export function eachNode(node: Node, visit: (node: Node) => boolean | void): void {
  const descend = (child: Node): void => {
    if (visit(child) !== false) eachChild(child, descend);
  };
  descend(node);
}

export function isNamed(node: MaybeNode, name: string): boolean {
  return node?.type === "Identifier" && node.value === name;
}

export function withoutParentheses(node: Node): Node {
  while (node.type === "ParenthesisExpression") node = node.expression;
  return node;
}

/** The member or call itself, for a link of an optional chain. */
export function withoutChain(node: Node): Node {
  return node.type === "OptionalChainingExpression" ? node.base : node;
}

const FUNCTION_KINDS = [
  "FunctionDeclaration",
  "FunctionExpression",
  "ArrowFunctionExpression",
  "MethodProperty",
  "GetterProperty",
  "SetterProperty",
  "ClassMethod",
  "PrivateMethod",
  "Constructor",
] as const;
const FUNCTIONS: ReadonlySet<Kind> = new Set(FUNCTION_KINDS);

export type FunctionNode = Node<typeof FUNCTION_KINDS[number]>;

export function isFunction(node: Node): node is FunctionNode {
  return FUNCTIONS.has(node.type);
}

export interface FunctionParts {
  params: Node[];
  /** A signature in TypeScript has none. */
  body?: MaybeNode;
  async?: boolean;
  generator?: boolean;
  thisParam?: MaybeNode;
}

/** A method or an accessor keeps these in a field of its own. */
export function functionParts(node: FunctionNode): FunctionParts {
  return node.function ?? node;
}

export function isGetter(node: Node): boolean {
  return node.type === "GetterProperty" || node.kind === "getter";
}

type Variable = Node<"Identifier"> & { ctxt: number };

/** Whether a node names a variable, and not a property. */
export function isVariable(node: Node): node is Variable {
  return node.type === "Identifier" && node.ctxt !== undefined;
}

/** A key that tells two variables of one name apart. */
export function variable(identifier: Node<"Identifier" | "StringLiteral">): string {
  return `${identifier.value} ${identifier.ctxt}`;
}

/** The name in `a.name`, `a["name"]`, `{ name: 1 }` or `#name`, when the text tells it. */
export function keyName(key: MaybeNode): string | undefined {
  switch (key?.type) {
    case "Identifier":
    case "StringLiteral":
      return key.value;
    case "PrivateName":
      return `#${key.value}`;
    case "Computed":
      return key.expression.type === "StringLiteral" ? key.expression.value : undefined;
  }
}

/** What a pattern assigns to: identifiers, shorthand properties and, in an assignment, members. */
export function patternTargets(pattern: MaybeNode): Node[] {
  if (!pattern) return [];
  switch (pattern.type) {
    case "ArrayPattern":
      return pattern.elements.flatMap(patternTargets);
    case "ObjectPattern":
      return pattern.properties.flatMap(patternTargets);
    case "KeyValuePatternProperty":
      return patternTargets(pattern.value);
    case "AssignmentPattern":
      return patternTargets(pattern.left);
    case "RestElement":
      return patternTargets(pattern.argument);
    case "Parameter":
      return patternTargets(pattern.pat);
    case "ParenthesisExpression":
      return patternTargets(pattern.expression);
    default:
      return [pattern];
  }
}

/** The variable that one of `patternTargets` stands for, unless it is a member. */
export function targetIdentifier(target: Node): Node<"Identifier"> | undefined {
  if (target.type === "Identifier") return target;
  return target.type === "AssignmentPatternProperty" ? target.key : undefined;
}

export function targetName(target: Node): string | undefined {
  return targetIdentifier(target)?.value;
}

export function patternNames(pattern: MaybeNode): string[] {
  return patternTargets(pattern).flatMap((target) => targetName(target) ?? []);
}

/** What `a = 1`, `a++` or `for (a of b)` assigns to. */
export function assignedTargets(node: Node): Node[] {
  switch (node.type) {
    case "AssignmentExpression":
      return patternTargets(node.left);
    case "UpdateExpression":
      return patternTargets(node.argument);
    case "ForInStatement":
    case "ForOfStatement":
      return node.left.type.endsWith("Declaration") ? [] : patternTargets(node.left);
    default:
      return [];
  }
}

export type Loop = Node<"ForStatement" | "ForInStatement" | "ForOfStatement" | "WhileStatement" | "DoWhileStatement">;

export function isLoop(node: Node): node is Loop {
  return /^(For|ForIn|ForOf|While|DoWhile)Statement$/.test(node.type);
}

export function withoutLabels(statement: Node): Node {
  while (statement.type === "LabeledStatement") statement = statement.body;
  return statement;
}

/** The value of a property, a class field or a variable, where `holder` is one. */
export function initializerOf(holder: MaybeNode): MaybeNode {
  if (holder?.type === "VariableDeclarator") return holder.init;
  return holder?.key && holder.value;
}

/** The leading string statements of a body, such as `"use strict"`. */
export function directives(statements: Node[]): Node[] {
  const count = statements.findIndex((statement) =>
    statement.type !== "ExpressionStatement" || statement.expression.type !== "StringLiteral"
  );
  return count === -1 ? statements : statements.slice(0, count);
}
