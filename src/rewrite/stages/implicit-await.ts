// Stage 3: a marked promise is awaited where it appears.
import { type Call, isNamed, keyName, type Node, withoutChain, withoutParentheses } from "../parse/ast.ts";
import { COROUTINE, RUNTIME, TEMPORARY, type Walk } from "./walk.ts";
import { CALL_SITE, quote } from "../text/edits.ts";
import { isNamedInErrors, printLikeV8 } from "./messages.ts";
import { isValueRead } from "./reads.ts";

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
      break;
    case "MemberExpression":
      if (analysis.mayWait(link) && !continuesChain(node, ancestors) && isValueRead(node, ancestors)) {
        awaitValue(node, walk);
        if (link.property.type === "Computed" || walk.body.mode === "blocking") break;
        walk.edits.insert(link.property.start, `${CALL_SITE}${siteKind(walk).toLowerCase()}`);
      }
      break;
    case "Identifier":
      if (analysis.mayWait(link) && isValueRead(node, ancestors)) awaitValue(node, walk);
      break;
  }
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
  awaitValue(node, walk);
  if (walk.body.mode === "blocking") return;
  const { edits, analysis } = walk;
  const kind = siteKind(walk);
  const last = call.arguments?.at(-1);
  // V8 runs the iterator of a last `...argument` from the position of the call, so the runtime must run it first.
  if (last?.spread) edits.wrap(last.expression, callPrintedAs("spread", last.expression, walk), ")");
  if (node === call) {
    // V8 places a call at the name before it, where it also places a getter of that name. After a parenthesis it
    // places the call at the arguments, and so the runtime can tell the two apart.
    edits.wrap(callee, "(", `)${CALL_SITE}${kind}`);
    if (analysis.callbackMayWait(call)) visitCallbackMethod(callee, walk);
  } else {
    const { property } = withoutChain(callee);
    if (property?.type === "Identifier" && !node.optional) {
      edits.insert(property.start, `${CALL_SITE}${kind.toLowerCase()}`);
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

/** `list.map` in `list.map(callback)`: an array is swapped for a stand-in whose method can wait for the callback. */
function visitCallbackMethod(callee: Node, walk: Walk): void {
  if (callee.type !== "MemberExpression") return;
  walk.edits.wrap(callee.object, callPrintedAs("each", callee.object, walk), `,"${keyName(callee.property)}")`);
}

/** The start of a call that V8's messages print as `node`, but for marks which the runtime takes out. */
export function callPrintedAs(table: "each" | "same" | "spread", node: Node, { labels, body }: Walk): string {
  const label = body.restoresMessages ? `${printLikeV8(node)}\x03` : "value";
  labels.add(label);
  return `${RUNTIME}.${table}[${quote(label)}](`;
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
    // Where V8 would name the expression, a promise in place of its value fails loudly without our help.
    if (!named || walk.analysis.everywhere || key) edits.wrap(node, `${key}${RUNTIME}.now(`, ")");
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
