// A link of an optional chain cannot be wrapped, since a bracket would end the chain there. So where one may give a
// marked promise, the chain is split at each `?.` into ordinary expressions: `a?.b().c` is run as
// `(T = a) == null ? undefined : T.b().c`. The shell has no need of this, as it blocks in such a link.
import { type Node, withoutParentheses } from "../parse/ast.ts";
import { tokenAfter } from "../parse/lexer.ts";
import { bindMethod } from "./implicit-await.ts";
import { callPrintedAs, printLikeV8 } from "./messages.ts";
import { temporary, type Walk } from "./walk.ts";

type Link = Node<"OptionalChainingExpression">;

/** A chain that ends in a member also yields that member's object, to a call or to `delete`. */
type Purpose = "value" | "callee" | "delete";

/** Gives the node that the stages are to walk in place of `node`. */
export function visitForOptionalChain(node: Node, walk: Walk): Node {
  const { analysis, ancestors, edits } = walk;
  const chain = node.operator === "delete" ? withoutParentheses(node.argument) : node;
  if (chain.type !== "OptionalChainingExpression" || !analysis.meetsOthersPromises) return node;
  const needsWrapping = ({ base }: Link): boolean =>
    analysis.mayWait(base) || (base.type === "CallExpression" && analysis.needsBinding(base));
  if (!linksOf(chain).some(needsWrapping)) return node;
  if (chain !== node) {
    edits.replace({ start: node.start, end: node.start + "delete".length }, "");
    return split(chain, "delete", walk);
  }
  const user = ancestors.findLast((ancestor) => ancestor.type !== "ParenthesisExpression");
  const callee = user?.type === "CallExpression" ? user.callee : user?.tag;
  return split(chain, callee && withoutParentheses(callee) === chain ? "callee" : "value", walk);
}

function operandOf({ base }: Link): Node {
  return base.object ?? base.callee;
}

/** From the first `?.` on. */
function linksOf(chain: Link): Link[] {
  const links: Link[] = [];
  for (let link: Node = chain; link.type === "OptionalChainingExpression"; link = operandOf(link)) links.push(link);
  return links.reverse();
}

function split(chain: Link, purpose: Purpose, walk: Walk): Node {
  const { edits } = walk;
  const links = linksOf(chain);
  const parts: Node[] = [];
  let part = operandOf(links[0]);
  edits.wrap(chain, callPrintedAs("same", chain, walk), ")");
  for (const link of links) {
    if (link.optional) {
      const isLast = link === links.findLast(({ optional }) => optional);
      const otherwise = !isLast ? "||" : purpose === "delete" ? "?true:delete " : "?void 0:";
      edits.wrap(part, `(${temporary(walk)}=(0,`, `))==null${otherwise}`);
      parts.push(link.base.callee ? asCallee(part, walk) : part);
      part = replaceQuestionMark(link, walk);
    }
    part = { ...link.base, [link.base.callee ? "callee" : "object"]: part, start: part.start, end: link.end };
  }
  const { start, end } = chain;
  if (purpose === "delete") {
    parts.push({ type: "UnaryExpression", operator: "delete", argument: part, start, end } as Node);
  } else parts.push(purpose === "callee" ? asCallee(part, walk) : part);
  const sequence = { type: "SequenceExpression", expressions: parts, start, end } as Node;
  walk.wrapped.add(sequence);
  return sequence;
}

/** A method that is put in the temporary would lose its `this`. */
function asCallee(part: Node, walk: Walk): Node {
  const callee = withoutParentheses(part);
  if (callee.type === "OptionalChainingExpression") return split(callee, "callee", walk);
  bindMethod(callee, walk);
  return part;
}

function replaceQuestionMark(link: Link, walk: Walk): Node {
  const { property } = link.base;
  const { start } = tokenAfter(walk.source, operandOf(link).end);
  // A name keeps its dot.
  const replaced = property && property.type !== "Computed" ? "?" : "?.";
  const value = printLikeV8(operandOf(link)) + (property ? replaced : "");
  const operand: Node = { type: "ChainOperand", value, start, end: start + replaced.length };
  walk.edits.replace(operand, `${callPrintedAs("same", operand, walk)}${temporary(walk)})`);
  return operand;
}
