// An object cannot tell which operator converts it, so the shell is shown each divisor before the division.
import { type Node, withoutParentheses } from "../parse/ast.ts";
import { RUNTIME, type Walk } from "./walk.ts";

/** `a / b` and `a /= b`. Next to a number, as in `a / 1024`, there is nothing to check. */
export function visitForDivisor(node: Node, { edits }: Walk): void {
  if (node.type !== "BinaryExpression" && node.type !== "AssignmentExpression") return;
  if ((node.operator !== "/" && node.operator !== "/=") || isNumber(node.left) || isNumber(node.right)) return;
  edits.wrap(node.right, `${RUNTIME}.divisor(`, ")");
}

function isNumber(written: Node): boolean {
  const node = withoutParentheses(written);
  return node.type === "BinaryExpression" ? isNumber(node.right) : node.type === "NumericLiteral";
}
