// Stage 3: a marked promise is awaited where it appears.
import { type Call, isNamed, keyName, type Node, withoutChain, withoutParentheses } from "../parse/ast.ts";
import { type Context, FRAME, RUNTIME, TEMPORARY } from "./context.ts";
import { LANDMARK, quote } from "../text/edits.ts";
import { isNamedInErrors, printLikeV8 } from "./messages.ts";
import { isValueRead } from "./reads.ts";

export function visitForAwait(node: Node, context: Context): void {
  const { waits, ancestors } = context;
  const parent = ancestors.at(-1);
  // A link of an optional chain cannot be wrapped, as that would end the chain there.
  if (parent?.type === "OptionalChainingExpression") return;
  const link = withoutChain(node);
  switch (link.type) {
    case "CallExpression":
    case "TaggedTemplateExpression":
      if (!continuesChain(node, ancestors) && waits.mayWait(link)) visitCall(node, link, context);
      break;
    case "MemberExpression":
      if (waits.mayWait(link) && !continuesChain(node, ancestors) && isValueRead(node, ancestors)) {
        awaitValue(node, context);
        if (link.property.type === "Computed" || context.body.mode === "blocking") break;
        context.edits.insert(link.property.start, `${LANDMARK}${siteKind(context).toLowerCase()}`);
      }
      break;
    case "Identifier":
      if (waits.mayWait(link) && isValueRead(node, ancestors)) awaitValue(node, context);
      break;
  }
}

function continuesChain(node: Node, ancestors: Node[]): boolean {
  const parent = ancestors.at(-1);
  return node.type === "OptionalChainingExpression" && ancestors.at(-2)?.type === "OptionalChainingExpression" &&
    (parent?.object === node || parent?.callee === node);
}

function siteKind({ body }: Context): string {
  return body.mode === "async" ? "A" : "F";
}

/** `db.orders.findOne()` */
function visitCall(node: Node, call: Call, context: Context): void {
  const callee = call.callee ?? call.tag;
  if (callee.type === "Super" || callee.type === "Import" || isNamed(withoutParentheses(callee), "eval")) return;
  if (isConstructed(node, context.ancestors)) return;
  awaitValue(node, context);
  if (context.body.mode === "blocking") return;
  const { edits, waits } = context;
  const kind = siteKind(context);
  const last = call.arguments?.at(-1);
  // V8 runs the iterator of a last `...argument` from the position of the call, so the runtime must run it first.
  if (last?.spread) edits.wrap(last.expression, helperCall("spread", last.expression, context), ")");
  if (node === call) {
    // V8 places a call at the name before it, where it also places a getter of that name. After a parenthesis it
    // places the call at the arguments, and so the runtime can tell the two apart.
    edits.wrap(callee, "(", `)${LANDMARK}${kind}`);
    if (waits.callbackMayWait(call)) visitCallbackMethod(callee, context);
  } else {
    const { property } = withoutChain(callee);
    if (property?.type === "Identifier" && !node.optional) {
      edits.insert(property.start, `${LANDMARK}${kind.toLowerCase()}`);
    } else edits.wrap(callee, "", `${LANDMARK}${kind}`);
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
function visitCallbackMethod(callee: Node, context: Context): void {
  if (callee.type !== "MemberExpression") return;
  context.edits.wrap(callee.object, helperCall("each", callee.object, context), `,"${keyName(callee.property)}")`);
}

/** The start of a call that V8's messages print as `node`, but for marks which the runtime takes out. */
export function helperCall(table: "each" | "same" | "spread", node: Node, { labels, body }: Context): string {
  const label = body.mendsMessages ? `${printLikeV8(node)}\x03` : "value";
  labels.add(label);
  return `${RUNTIME}.${table}[${quote(label)}](`;
}

/** A statement that starts with our parenthesis would continue the line before it. */
function statementGuard(node: Node, { ancestors, wrapped }: Context): string {
  for (let index = ancestors.length - 1; ancestors[index]?.start === node.start; index--) {
    if (wrapped.has(ancestors[index])) return "";
    if (ancestors[index].type === "ExpressionStatement") return "0,";
  }
  return "";
}

/** Code that waits for a promise, and gives its value. */
export function awaitText(promise: string, context: Context): string {
  const waiter = context.body.mode === "frame" ? FRAME : RUNTIME;
  return `${RUNTIME}.take(await(${waiter}.wait)${LANDMARK}${siteKind(context)}(${promise}))`;
}

function awaitValue(node: Node, context: Context): void {
  const { edits, body, ancestors } = context;
  const named = isNamedInErrors(node, ancestors);
  const key = ancestors.at(-1)?.type === "ObjectExpression" ? `${node.value}:` : "";
  if (body.mode === "blocking") {
    // Where V8 would name the expression, a promise in place of its value fails loudly without our help.
    if (!named || context.waits.everywhere || key) edits.wrap(node, `${key}${RUNTIME}.now(`, ")");
    return;
  }

  const opening = named && body.mendsMessages ? helperCall("same", node, context) : `${statementGuard(node, context)}(`;
  context.wrapped.add(node);
  edits.wrap(
    node,
    `${key}${opening}${RUNTIME}.is(${TEMPORARY}=`,
    `)?${awaitText(TEMPORARY, context)}:${TEMPORARY})`,
  );
}
