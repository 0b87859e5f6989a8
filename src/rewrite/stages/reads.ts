import { assignedTargets, type FieldName, type Kind, type Node } from "../parse/ast.ts";

/** The fields in which an identifier or a member is an expression, by the type of the node that has them. */
const EXPRESSION_FIELDS: { [K in Kind]?: FieldName[] } = {
  ArrowFunctionExpression: ["body"],
  AssignmentExpression: ["right"],
  AssignmentPattern: ["right"],
  AssignmentPatternProperty: ["value"],
  BinaryExpression: ["left", "right"],
  ClassProperty: ["value"],
  Computed: ["expression"],
  ConditionalExpression: ["test", "consequent", "alternate"],
  DoWhileStatement: ["test"],
  ExpressionStatement: ["expression"],
  ForInStatement: ["right"],
  ForOfStatement: ["right"],
  ForStatement: ["test"],
  IfStatement: ["test"],
  KeyValueProperty: ["value"],
  MemberExpression: ["object"],
  PrivateProperty: ["value"],
  ReturnStatement: ["argument"],
  SpreadElement: ["arguments"],
  SwitchCase: ["test"],
  SwitchStatement: ["discriminant"],
  ThrowStatement: ["argument"],
  VariableDeclarator: ["init"],
  WhileStatement: ["test"],
  YieldExpression: ["argument"],
};

const LISTS = new Set(["ArrayExpression", "ObjectExpression", "SequenceExpression", "TemplateLiteral"]);

/** Whether only the value of an identifier or a member is used: it is not declared, assigned, called or deleted. */
export function isValueRead(node: Node, ancestors: Node[]): boolean {
  let index = ancestors.length - 1;
  while (ancestors[index]?.type === "ParenthesisExpression") node = ancestors[index--];
  const parent = ancestors[index];
  if (!parent || assignedTargets(parent).includes(node)) return false;
  if (parent.type === "UnaryExpression") return parent.operator !== "delete";
  if (parent.type === "CallExpression" || parent.type === "NewExpression") return parent.callee !== node;
  if (parent.type === "MemberExpression" && isInConstructor(index, ancestors)) return false;
  return LISTS.has(parent.type) || (EXPRESSION_FIELDS[parent.type]?.some((field) => parent[field] === node) ?? false);
}

/** `a` in `new a.B()` */
function isInConstructor(index: number, ancestors: Node[]): boolean {
  while (ancestors[index - 1]?.object === ancestors[index]) index--;
  return ancestors[index - 1]?.type === "NewExpression" && ancestors[index - 1].callee === ancestors[index];
}
