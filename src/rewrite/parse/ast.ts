/** A node of SWC's tree. `start` and `end` are indexes into the user's text, and absent where SWC has no span. */
export interface Node {
  type: string;
  start: number;
  end: number;
  // SWC's own declarations lag behind the trees that it makes, so fields are read by name.
  // deno-lint-ignore no-explicit-any
  [field: string]: any;
}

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

export function withoutParentheses(node: Node): Node {
  while (node.type === "ParenthesisExpression") node = node.expression;
  return node;
}

/** The member or call itself, for a link of an optional chain. */
export function withoutChain(node: Node): Node {
  return node.type === "OptionalChainingExpression" ? node.base : node;
}

const FUNCTIONS = new Set([
  "FunctionDeclaration",
  "FunctionExpression",
  "ArrowFunctionExpression",
  "MethodProperty",
  "GetterProperty",
  "SetterProperty",
  "ClassMethod",
  "PrivateMethod",
  "Constructor",
]);

export function isFunction(node: Node): boolean {
  return FUNCTIONS.has(node.type);
}

/** The part of a function that holds `params`, `body`, `async` and `generator`. */
export function functionParts(node: Node): Node {
  return node.function ?? node;
}

export function isGetter(node: Node): boolean {
  return node.type === "GetterProperty" || node.kind === "getter";
}

/** Whether a node names a variable, and not a property. SWC gives only those the number of a scope. */
export function isVariable(node: Node): boolean {
  return node.type === "Identifier" && node.ctxt !== undefined;
}

/** A key that tells two variables of one name apart. */
export function variable(identifier: Node): string {
  return `${identifier.value} ${identifier.ctxt}`;
}

/** The name in `a.name`, `a["name"]`, `{ name: 1 }` or `#name`, when the text tells it. */
export function keyName(key: Node | undefined): string | undefined {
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
export function patternTargets(pattern: Node | null | undefined): Node[] {
  switch (pattern?.type) {
    case undefined:
      return [];
    case "ArrayPattern":
      return pattern!.elements.flatMap(patternTargets);
    case "ObjectPattern":
      return pattern!.properties.flatMap(patternTargets);
    case "KeyValuePatternProperty":
      return patternTargets(pattern!.value);
    case "AssignmentPattern":
      return patternTargets(pattern!.left);
    case "RestElement":
      return patternTargets(pattern!.argument);
    case "Parameter":
      return patternTargets(pattern!.pat);
    case "ParenthesisExpression":
      return patternTargets(pattern!.expression);
    default:
      return [pattern!];
  }
}

/** The variable that one of `patternTargets` stands for, unless it is a member. */
export function targetName(target: Node): string | undefined {
  if (target.type === "Identifier") return target.value;
  return target.type === "AssignmentPatternProperty" ? target.key.value : undefined;
}

export function patternNames(pattern: Node | null | undefined): string[] {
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

export function isLoop(node: Node): boolean {
  return /^(For|ForIn|ForOf|While|DoWhile)Statement$/.test(node.type);
}

export function withoutLabels(statement: Node): Node {
  while (statement.type === "LabeledStatement") statement = statement.body;
  return statement;
}

/** The leading string statements of a body, such as `"use strict"`. */
export function directives(statements: Node[]): Node[] {
  const count = statements.findIndex((statement) =>
    statement.type !== "ExpressionStatement" || statement.expression.type !== "StringLiteral"
  );
  return count === -1 ? statements : statements.slice(0, count);
}
