// What each stage adds around the body of a function.
import {
  directives,
  eachNode,
  type FunctionNode,
  functionParts,
  initializerOf,
  isNamed,
  keyName,
  type Node,
  patternNames,
} from "../parse/ast.ts";
import { type Body, COROUTINE, ERROR, RUNTIME, TEMPORARY, type Walk } from "./walk.ts";
import { CALL_SITE, quote } from "../text/edits.ts";
import { declaredFunctions, eachOwnStatement, varNames } from "../parse/scopes.ts";
import { isSuspendable } from "./await-analysis.ts";
import { CHECK, isCleanup } from "./uncatchable.ts";

/** The kind of site that starts a coroutine. A `reaction` is a callback of `then`, `catch` or `finally`. */
const START_SITES = { function: "L", script: "S", reaction: "R" };

/**
 * The text around a body that stays synchronous until it first waits. An async arrow runs at once up to its first
 * `await`, and shares `this`, `arguments` and `super`; its result is left in a `Coroutine`, to be read at once.
 */
export function coroutineText(
  kind: keyof typeof START_SITES,
  shared: string[] = [],
  name?: string,
): [before: string, after: string] {
  // As a property, the arrow has the function's name in stack traces.
  const [open, close] = name === undefined ? ["(", ")"] : [`({${quote(name)}:`, `}[${quote(name)}])`];
  return [
    `var ${COROUTINE}=new ${RUNTIME}.Coroutine;return(${COROUTINE}.end)(${open}async(${shared})=>{let ${TEMPORARY};try{`,
    `}catch(${ERROR}){${COROUTINE}.failed=true;${COROUTINE}.value=${ERROR}}}${close}${CALL_SITE}${
      START_SITES[kind]
    }(${shared}))`,
  ];
}

/** Records the edits around a function's body, and tells how the code inside may wait. */
export function enterFunction(node: FunctionNode, walk: Walk): Body {
  const { edits, analysis } = walk;
  const { params, async } = functionParts(node);
  const body = functionParts(node).body!;
  const statements = body.stmts;
  const parent = walk.ancestors.at(-1);
  const check = isCleanup(node, parent) ? `if(${RUNTIME}.unwinding())return{}` : CHECK;
  const inside = statements ? { start: directives(statements).at(-1)?.end ?? body.start + 1, end: body.end - 1 } : body;
  const result: Body = { mode: "blocking", isTopLevel: false, restoresMessages: false, owner: node };

  if (async) {
    result.mode = "async";
    result.restoresMessages = fitsInBlock(statements ?? []);
    const [open, close] = result.restoresMessages
      ? ["try{", `}catch(${ERROR}){throw ${RUNTIME}.restoreMessage(${ERROR})}`]
      : ["", ""];
    const start = `let ${TEMPORARY};${check};${open}`;
    edits.wrap(inside, statements ? `;${start}` : `{${start}return(`, statements ? close : `)${close}}`);
    return result;
  }

  // `sort` cannot await, so a function written as its argument is spared the cost of a coroutine.
  const shared = isSuspendable(node) && analysis.functionMayWait(node) && !analysis.awaitIsName &&
    !isMethodCall(parent, ["sort", "toSorted"]) && sharedParameters(params, body);
  if (shared) {
    // A function that has a name could call itself, from a place that cannot await.
    const isReaction = !node.identifier && isMethodCall(parent, ["then", "catch", "finally"]);
    const [before, after] = coroutineText(isReaction ? "reaction" : "function", shared, nameOf(node, parent));
    if (statements) edits.wrap(inside, `;${check};${before}`, `;${COROUTINE}.value=void 0${after}`);
    else edits.wrap(inside, `{${check};${before}${COROUTINE}.keep((0,`, `))${after}}`);
    return { ...result, mode: "coroutine", restoresMessages: true };
  }

  if (statements) edits.insert(inside.start, `;${check};`);
  else edits.wrap(inside, `{${check};return(`, ")}");
  return result;
}

function isMethodCall(node: Node | undefined, names: string[]): boolean {
  return node?.type === "CallExpression" && names.includes(keyName(node.callee.property) ?? "");
}

function nameOf(node: Node, parent: Node | undefined): string | undefined {
  const holder = initializerOf(parent) === node ? parent?.id ?? parent?.key : undefined;
  const name = keyName(node.identifier ?? node.key ?? holder);
  return name === "__proto__" ? undefined : name;
}

/** `return x`, in a coroutine. */
export function visitReturn(node: Node, { edits, source }: Walk): void {
  const semicolon = source[node.end - 1] === ";" ? "" : ";";
  const keywordEnd = node.start + "return".length;
  if (node.argument) edits.wrap(node.argument, `${COROUTINE}.keep((0,`, `))${semicolon}`);
  else edits.wrap({ start: node.start, end: keywordEnd }, "", `${COROUTINE}.keep()${semicolon}`);
}

/** In a block, a function is a lexical declaration, which may not share its name as it may in a body. */
function fitsInBlock(statements: Node[]): boolean {
  const functions = declaredFunctions(statements);
  if (functions.length === 0) return true;
  const names = varNames(statements);
  eachOwnStatement(statements, (node) => node.type === "FunctionDeclaration" && names.push(node.identifier.value));
  const counts = Map.groupBy(names, (name) => name);
  return functions.every((node) => counts.get(node.identifier.value)!.length === 1);
}

/**
 * The parameters that the body declares again with `var`, which the inner arrow must be handed.
 * False for the rare body that would mean something else inside an arrow: that one blocks.
 */
function sharedParameters(params: Node[], body: Node): string[] | false {
  const statements: Node[] = body.stmts ?? [];
  if (!fitsInBlock(statements)) return false;
  const parameters = params.flatMap(patternNames);
  const declared = varNames(statements);
  const functions: string[] = [];
  let returnsInFinally = false;
  eachOwnStatement(statements, (node) => {
    if (node.type === "FunctionDeclaration") functions.push(node.identifier.value);
    if (node.finalizer) returnsInFinally ||= mayAbandonReturn(node.finalizer);
  });
  if (returnsInFinally || [...declared, ...functions].includes("arguments")) return false;
  if (functions.some((name) => parameters.includes(name))) return false;
  const shared = declared.filter((name) => parameters.includes(name));
  let aliased = false;
  eachNode(body, (node) => {
    aliased ||= isNamed(node, "arguments") && shared.length > 0;
    aliased ||= node.type === "CallExpression" && isNamed(node.callee, "eval");
    return shared.length > 0 || !node.type.includes("Function") || node === body;
  });
  return !aliased && shared;
}

/** A `return` inside a `finally`, if a `break` or a `throw` cancels it, would still overwrite the coroutine's value. */
function mayAbandonReturn(finalizer: Node): boolean {
  let found = false;
  eachOwnStatement([finalizer], (node) => {
    if (node.finalizer) eachOwnStatement([node], (inner) => found ||= inner.type === "ReturnStatement");
  });
  return found;
}
