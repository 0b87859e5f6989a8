// Stage 3: a marked promise is awaited where it appears.
import { type Call, isNamed, keyName, type Node, withoutChain, withoutParentheses } from "../parse/ast.ts";
import { CALL_SITE, quote } from "../text/edits.ts";
import { callPrintedAs, isNamedInErrors } from "./messages.ts";
import { isValueRead } from "./reads.ts";
import { COROUTINE, RUNTIME, TEMPORARY, temporary, type Walk } from "./walk.ts";

export function visitForAwait(node: Node, walk: Walk): void {
  const { analysis, ancestors } = walk;
  const parent = ancestors.at(-1);
  // A link of an optional chain cannot be wrapped, as that would end the chain there.
  if (parent?.type === "OptionalChainingExpression") return;
  const link = withoutChain(node);
  switch (link.type) {
    case "CallExpression":
    case "TaggedTemplateExpression":
      if (!continuesChain(node, ancestors) && analysis.mayWait(link)) visitCall(node, link, walk);
      if (node === link && analysis.needsBinding(link)) bindMethod(withoutParentheses(link.callee ?? link.tag), walk);
      break;
    case "MemberExpression":
      if (!analysis.mayWait(link) || continuesChain(node, ancestors) || walk.wrapped.has(node)) break;
      if (isValueRead(node, ancestors)) visitMember(node, link, walk);
      break;
    case "Identifier":
      if (analysis.mayWait(link) && isValueRead(node, ancestors)) visitVariable(link, walk);
      break;
  }
}

/** `a.lazy` */
function visitMember(node: Node, { object, property }: Node<"MemberExpression">, walk: Walk): void {
  awaitValue(node, walk);
  // A key that is an object would have its `toString` called from the same position.
  if (keyName(property) === undefined) return;
  markGetterSite(property.start, walk);
  if (walk.analysis.meetsOthersPromises) markGetterSite(object.end, walk);
}

/** `lazy`, where that could hold a marked promise, or be a getter that gives one. */
function visitVariable(node: Node<"Identifier">, walk: Walk): void {
  awaitValue(node, walk);
  if (walk.ancestors.findLast(({ type }) => type !== "ParenthesisExpression")?.operator === "typeof") {
    // `typeof` takes a name that was never declared. The first test spares a global's getter a second call.
    const exists = `${quote(node.value)} in ${RUNTIME}.global||typeof ${node.value}!="undefined"`;
    walk.edits.wrap(node, `${exists}?`, ":void 0");
  }
  markGetterSite(node.start, walk);
}

/** V8 places the call of a getter at its name or its bracket; but at the dot, if that follows a call. */
function markGetterSite(offset: number, walk: Walk): void {
  if (walk.body.mode !== "blocking") walk.edits.insert(offset, `${CALL_SITE}${siteKind(walk)}`);
}

function continuesChain(node: Node, ancestors: Node[]): boolean {
  const parent = ancestors.at(-1);
  return node.type === "OptionalChainingExpression" && ancestors.at(-2)?.type === "OptionalChainingExpression" &&
    (parent?.object === node || parent?.callee === node);
}

function siteKind({ body }: Walk): string {
  return body.mode === "async" ? "A" : "F";
}

/** `db.orders.findOne()` */
function visitCall(node: Node, call: Call, walk: Walk): void {
  const callee = call.callee ?? call.tag;
  if (callee.type === "Super" || callee.type === "Import" || isNamed(withoutParentheses(callee), "eval")) return;
  if (isConstructed(node, walk.ancestors)) return;
  // V8 shows no frame for it, so the getters of its array-like argument would seem to be awaited.
  if (isNamed(callee.object, "Reflect") && keyName(callee.property) === "construct") return;
  awaitValue(node, walk);
  if (walk.body.mode === "blocking") return;
  const { edits } = walk;
  const kind = siteKind(walk);
  const last = call.arguments?.at(-1);
  // V8 runs the iterator of a last `...argument` from the position of the call, so the runtime must run it first.
  if (last?.spread) edits.wrap(last.expression, callPrintedAs("spread", last.expression, walk), ")");
  if (node === call) {
    // V8 places a call at the name before it, where it also places a getter of that name. After a parenthesis it
    // places the call at the arguments, and so the runtime can tell the two apart.
    edits.wrap(callee, "(", `)${CALL_SITE}${kind}`);
  } else {
    const { property } = withoutChain(callee);
    if (property?.type === "Identifier" && !node.optional) {
      edits.insert(property.start, `${CALL_SITE}${kind}`);
    } else edits.wrap(callee, "", `${CALL_SITE}${kind}`);
  }
}

/** In `` new tag`x`() ``, a wrapper would become the thing constructed. */
function isConstructed(node: Node, ancestors: Node[]): boolean {
  for (let index = ancestors.length - 1; index >= 0; node = ancestors[index--]) {
    const parent = ancestors[index];
    if (parent.type === "NewExpression") return parent.callee === node;
    if (parent.object !== node && parent.tag !== node) return false;
  }
  return false;
}

/** `list.map` is bound to `list` by the runtime, which swaps a built-in method for one that waits for its callback. */
export function bindMethod(callee: Node, walk: Walk): void {
  const { edits, wrapped } = walk;
  if (callee.type === "SuperPropExpression") edits.wrap(callee, `${callPrintedAs("method", callee, walk)}this,`, ")");
  else if (callee.type === "MemberExpression") {
    edits.wrap(callee, callPrintedAs("method", callee, walk), ")");
    // The comma keeps the variable's name off a nameless function.
    edits.wrap(callee.object, `${temporary(walk)}=(0,`, `),${temporary(walk)}`);
    wrapped.add(callee);
  }
}

/** A statement that starts with our parenthesis would continue the line before it. */
function statementGuard(node: Node, { ancestors, wrapped }: Walk): string {
  for (let index = ancestors.length - 1; ancestors[index]?.start === node.start; index--) {
    if (wrapped.has(ancestors[index])) return "";
    if (ancestors[index].type === "ExpressionStatement") return "0,";
  }
  return "";
}

/** Code that waits for a promise, and gives its value. */
export function awaitText(promise: string, walk: Walk): string {
  const waiter = walk.body.mode === "coroutine" ? COROUTINE : RUNTIME;
  return `${RUNTIME}.take(await(${waiter}.wait)${CALL_SITE}${siteKind(walk)}(${promise}))`;
}

function awaitValue(node: Node, walk: Walk): void {
  const { edits, body, ancestors } = walk;
  const named = isNamedInErrors(node, ancestors);
  const key = ancestors.at(-1)?.type === "ObjectExpression" ? `${node.value}:` : "";
  if (body.mode === "blocking") {
    // The shell gives no promise here, so its scripts keep V8's own wording where that could name the expression.
    if (!named) edits.wrap(node, `${key}${RUNTIME}.now(`, ")");
    else if (walk.analysis.meetsOthersPromises) {
      edits.wrap(node, `${callPrintedAs("same", node, walk)}${RUNTIME}.now(`, "))");
    }
    return;
  }

  const opening = named && body.restoresMessages ? callPrintedAs("same", node, walk) : `${statementGuard(node, walk)}(`;
  walk.wrapped.add(node);
  edits.wrap(
    node,
    `${key}${opening}${RUNTIME}.is(${TEMPORARY}=`,
    `)?${awaitText(TEMPORARY, walk)}:${TEMPORARY})`,
  );
}
