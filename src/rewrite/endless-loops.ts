// Finds code that plainly never ends, such as a heartbeat, for which a finished script should not wait.
// It errs towards "could end": a function that a loop only mentions counts as one that it calls.
import { lowerImports } from "./lower/imports.ts";
import { lowerShellCommands } from "./lower/shell-commands.ts";
import {
  eachChild,
  eachNode,
  type FunctionNode,
  functionParts,
  initializerOf,
  isFunction,
  isLoop,
  isNamed,
  isVariable,
  keyName,
  type MaybeNode,
  type Node,
  variable,
  withoutChain,
  withoutParentheses,
} from "./parse/ast.ts";
import { findLiteralData } from "./parse/literal-data.ts";
import { parse, type ParseOptions } from "./parse/parser.ts";
import { Draft, type Position } from "./text/positions.ts";

/** `end` is just past the last character. */
export interface SourceRange {
  start: Position;
  end: Position;
}

/** The functions of one text, by `referenceKey`. */
type Functions = Map<string, FunctionNode[]>;

/** What a statement's `break`, `continue` and `throw` would stay inside. */
interface Enclosure {
  labels: string[];
  takesBreak: boolean;
  takesThrow: boolean;
  /** Inside a function, only a `throw` or an exit gets any further. */
  isInFunction: boolean;
}

const EXITS = new Set(["quit", "exit"]);
const ASSERTIONS = new Set(["assert", "doassert"]);

/**
 * The loops with a constant test and no way out, and the functions that always start themselves again. `source` is a
 * script or a module as its author wrote it, in JavaScript or TypeScript. Text that cannot be parsed has none.
 */
export function endlessLoops(source: string): SourceRange[] {
  const draft = new Draft(source.replace(/^#!/, "//"));
  draft.advance(lowerShellCommands(draft.text));
  let statements = tryParse(draft.text, { goal: "module", typescript: true });
  if (!statements) {
    draft.advance(lowerImports(draft.text));
    statements = tryParse(draft.text, { goal: "async" }) ?? [];
  }
  const functions = namedFunctions(statements);
  const endless: Node[] = [];
  const visit = (node: Node, labels: string[]): void => {
    if (isLoop(node) && hasConstantTest(node) && !hasWayOut(node.body, labels, functions)) endless.push(node);
    eachChild(node, (child) => visit(child, node.type === "LabeledStatement" ? [...labels, node.label.value] : []));
  };
  for (const statement of statements) visit(statement, []);
  for (const fn of new Set([...functions.values()].flat())) {
    if (alwaysRestarts(fn, functions) && !hasWayOut(fn, [], functions)) endless.push(fn);
  }
  return endless.map(({ start, end }) => ({ start: draft.positionOf(start), end: draft.positionOf(end) }));
}

function tryParse(text: string, options: ParseOptions): Node[] | undefined {
  try {
    return parse(text, { ...options, holes: findLiteralData(text) });
  } catch {
    return undefined;
  }
}

/** A variable is known exactly, and a method by its name alone. */
function referenceKey(node: MaybeNode): string | undefined {
  if (node && isVariable(node)) return variable(node);
  const name = keyName(node?.property ?? node?.key);
  return name && `.${name}`;
}

function namedFunctions(statements: Node[]): Functions {
  const functions: Functions = new Map();
  const add = (name: MaybeNode, value: MaybeNode): void => {
    const key = value && isFunction(value) && referenceKey(name);
    if (key) functions.set(key, [...functions.get(key) ?? [], value]);
  };
  for (const statement of statements) {
    eachNode(statement, (node) => {
      if (isFunction(node)) add(node.identifier ?? node, node);
      else if (node.type === "AssignmentExpression") add(node.left, node.right);
      else add(node.id ?? node, initializerOf(node));
    });
  }
  return functions;
}

function hasConstantTest(loop: Node): boolean {
  // `for await (… of setInterval(100))`, with that of node:timers/promises.
  const source = loop.type === "ForOfStatement" ? loop.right.callee : undefined;
  if (source) return isNamed(source, "setInterval") || keyName(source.property) === "setInterval";
  return loop.test ? truthOf(loop.test) === true : loop.type === "ForStatement";
}

/** Undefined where only running the code would tell. */
function truthOf(test: Node): boolean | undefined {
  test = withoutParentheses(test);
  if (/^(Boolean|Numeric|String)Literal$/.test(test.type)) return Boolean(test.value);
  const negated = test.operator === "!" ? truthOf(test.argument) : undefined;
  return negated === undefined ? undefined : !negated;
}

/** Whether anything in `body` could leave the loop that has these labels, or end the run. */
function hasWayOut(body: Node, loopLabels: string[], functions: Functions): boolean {
  // A function is looked at twice at most: where its errors are caught, and where they are not.
  const followed = { caught: new Set<Node>(), uncaught: new Set<Node>() };

  function leaves(node: Node, around: Enclosure): boolean {
    if (isFunction(node)) {
      const seen = around.takesThrow ? followed.caught : followed.uncaught;
      if (seen.has(node)) return false;
      seen.add(node);
      around = { ...around, isInFunction: true };
    }
    if (leavesAtOnce(node, loopLabels, around)) return true;
    const mentioned = node.key ? undefined : functions.get(referenceKey(node) ?? "");
    let found = mentioned?.some((fn) => leaves(fn, around)) ?? false;
    eachChild(node, (child) => {
      if (child.type !== "FunctionDeclaration") found ||= leaves(child, enclosureOf(child, node, around));
    });
    return found;
  }
  return leaves(body, { labels: [], takesBreak: false, takesThrow: false, isInFunction: false });
}

function leavesAtOnce(node: Node, loopLabels: string[], around: Enclosure): boolean {
  const isOutward = (label: Node<"Identifier">): boolean => !around.labels.includes(label.value);
  switch (node.type) {
    case "BreakStatement":
      return !around.isInFunction && (node.label ? isOutward(node.label) : !around.takesBreak);
    case "ContinueStatement":
      return !around.isInFunction && !!node.label && isOutward(node.label) && !loopLabels.includes(node.label.value);
    case "ReturnStatement":
    case "YieldExpression":
      return !around.isInFunction;
    case "ThrowStatement":
      return !around.takesThrow;
    case "Identifier":
      return isVariable(node) && (EXITS.has(node.value) || (ASSERTIONS.has(node.value) && !around.takesThrow));
    case "MemberExpression":
      return keyName(node.property) === "exit" || (keyName(node.property) === "throwIfAborted" && !around.takesThrow) ||
        (isNamed(node.object, "Promise") && keyName(node.property) === "reject" && !around.takesThrow);
    default:
      return false;
  }
}

function enclosureOf(child: Node, parent: Node, around: Enclosure): Enclosure {
  if (parent.type === "LabeledStatement") return { ...around, labels: [...around.labels, parent.label.value] };
  if (isLoop(parent) || parent.type === "SwitchStatement") return { ...around, takesBreak: true };
  const isCaught = parent.handler
    ? child === parent.block
    : child === parent.object && keyName(parent.property) === "catch";
  return isCaught ? { ...around, takesThrow: true } : around;
}

/**
 * Whether each call of `fn` leads to another, directly or through `then`. A restart by `setTimeout` does not count:
 * the present call does end, and what is left is a timer that nothing waits for.
 */
function alwaysRestarts(fn: FunctionNode, functions: Functions): boolean {
  const entered = new Set<Node>();

  function whenCalled(value: MaybeNode): boolean {
    if (!value) return false;
    if (keyName(value.callee?.property) === "bind") return whenCalled(value.callee?.object);
    const [target, ...namesakes] = isFunction(value) ? [value] : functions.get(referenceKey(value) ?? "") ?? [];
    // In `close() { this.cursor.close() }`, the method of the same name is another object's.
    const isOthers = value.object && value.object.type !== "ThisExpression";
    if (!target || namesakes.length > 0 || isOthers) return false;
    if (entered.has(target)) return target === fn;
    entered.add(target);
    const { body, generator } = functionParts(target);
    const restarts = !generator && whenRun(body);
    if (restarts) entered.delete(target);
    return restarts;
  }

  function whenRun(node: MaybeNode): boolean {
    switch (node?.type) {
      case "FunctionBody":
      case "BlockStatement":
        for (const statement of node.stmts) {
          if (whenRun(statement)) return true;
          if (mayReturn(statement)) break;
        }
        return false;
      case "ExpressionStatement":
      case "ParenthesisExpression":
        return whenRun(node.expression);
      case "ReturnStatement":
      case "AwaitExpression":
      case "UnaryExpression":
        return whenRun(node.argument);
      case "IfStatement":
        return whenRun(node.consequent) && whenRun(node.alternate);
      case "TryStatement":
        return whenRun(node.finalizer) || whenRun(node.block);
      case "CallExpression": {
        const callee = withoutChain(withoutParentheses(node.callee));
        const isChained = ["then", "finally"].includes(keyName(callee.property) ?? "");
        return whenCalled(isChained ? node.arguments[0]?.expression : callee) || whenRun(callee.object);
      }
      default:
        return false;
    }
  }
  return whenCalled(fn);
}

function mayReturn(statement: Node): boolean {
  let found = false;
  eachNode(statement, (node) => {
    found ||= node.type === "ReturnStatement";
    return !isFunction(node);
  });
  return found;
}
