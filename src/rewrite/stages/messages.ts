// V8 words "x is not a function" by printing the tree that it ran, which is ours and not the user's.
import { type Node, withoutChain } from "../parse/ast.ts";
import { quote } from "../text/edits.ts";
import { RUNTIME, type Walk } from "./walk.ts";

const LONGEST_LABEL = 200;
const UNNAMED = "(intermediate value)";

/**
 * The start of a call into the runtime that stands for `node`. The function is looked up under the text of `node`, so
 * V8's messages hold that text, and the runtime only has to take out what surrounds it.
 */
export function callPrintedAs(table: "method" | "same" | "spread", node: Node, { labels }: Walk): string {
  const label = `${printLikeV8(node)}\x03`;
  labels.add(label);
  return `${RUNTIME}.${table}[${quote(label)}](`;
}

/** How V8 prints an expression in a message. */
export function printLikeV8(node: Node): string {
  const text = print(node, 0);
  return text.length > LONGEST_LABEL ? UNNAMED : text;
}

function print(node: Node, depth: number): string {
  if (depth > 30) return UNNAMED;
  const part = (child: Node): string => print(child, depth + 1);
  const link = withoutChain(node);
  switch (link.type) {
    case "Identifier":
    case "ChainOperand":
      return link.value;
    case "ThisExpression":
      return "this";
    case "StringLiteral":
      return `"${link.value}"`;
    case "NumericLiteral":
    case "BooleanLiteral":
      return String(link.value);
    case "NullLiteral":
      return "null";
    case "ParenthesisExpression":
      return part(link.expression);
    case "ArrayExpression":
      if (link.elements.length > 20) return UNNAMED;
      return `[${link.elements.map((element) => element ? part(element.expression) : "")}]`;
    case "BinaryExpression":
      return `(${part(link.left)} ${link.operator} ${part(link.right)})`;
    case "CallExpression":
    case "TaggedTemplateExpression":
      return `${part(link.callee ?? link.tag)}(...)`;
    case "MemberExpression": {
      const { property } = link;
      const key = property.expression ?? property;
      const object = part(link.object) + (node.optional ? "?" : "");
      if (property.type === "PrivateName") return `${object}.#${key.value}`;
      if (property.type === "Identifier" || key.type === "StringLiteral") return `${object}.${key.value}`;
      return `${object}${node.optional ? "." : ""}[${part(key)}]`;
    }
    default:
      return UNNAMED;
  }
}

/** Whether V8 could print `node` in a message: as part of what is called, constructed, iterated or destructured. */
export function isNamedInErrors(node: Node, ancestors: Node[]): boolean {
  for (let index = ancestors.length - 1; index >= 0; node = ancestors[index--]) {
    const parent = ancestors[index];
    switch (parent.type) {
      case "ParenthesisExpression":
      case "MemberExpression":
      case "Computed":
      case "OptionalChainingExpression":
        continue;
      case "CallExpression":
      case "NewExpression":
      case "ArrayExpression":
        return parent.callee === node ||
          (parent.arguments ?? parent.elements ?? []).some((item) => item?.spread && item.expression === node);
      case "TaggedTemplateExpression":
      case "ForOfStatement":
        return true;
      case "VariableDeclarator":
      case "AssignmentExpression":
        return (parent.id ?? parent.left).type.endsWith("Pattern");
      default:
        return false;
    }
  }
  return false;
}
