// The value of the input, as `eval` would give it.
import { isLoop, type Node } from "../parse/ast.ts";
import { labelled, RUNTIME, terminate, type Walk } from "./walk.ts";

export const COMPLETION = "$dmshC";
const SAVED = "$dmshS";

/** These have the value undefined, unless a statement inside them gives one. */
function resetsValue(node: Node): boolean {
  return isLoop(node) || /^(If|Switch|Try|With)Statement$/.test(node.type);
}

/** The offset before which no statement can give the input's value, since a later one always replaces it. */
export function completionStart(statements: Node[]): number {
  return statements.findLast((node) => node.type === "ExpressionStatement" || resetsValue(node))?.start ?? 0;
}

/** What a prompt shows for an input that ends in a function or a class. */
export function declaredLast(statements: Node[]): string | undefined {
  const last = statements.findLast((node) => node.type !== "EmptyStatement");
  const name = last?.identifier?.value;
  return name?.startsWith(RUNTIME) ? undefined : name;
}

export function visitForCompletion(node: Node, walk: Walk): void {
  const { edits, ancestors } = walk;
  const parent = ancestors.at(-1);
  if (node.type === "ExpressionStatement") {
    terminate(node, walk);
    // A comma keeps our name off a nameless function, but V8 would report other errors at the wrong operator.
    const mayBeNameless = /^(Parenthesis|ArrowFunction)Expression$/.test(node.expression.type);
    edits.wrap(node.expression, `0,(${COMPLETION})=(${mayBeNameless ? "0," : ""}`, ")");
  } else if (resetsValue(node) && parent?.alternate !== node) {
    edits.wrap(labelled(node, walk), `{${COMPLETION}=void 0;`, "}");
  } else if (parent?.finalizer === node) {
    edits.wrap(node, `{const ${SAVED}=${COMPLETION};${COMPLETION}=void 0;`, `${COMPLETION}=${SAVED}}`);
  } else if (parent?.type === "CatchClause" && parent.body === node) {
    edits.wrap(node, `{${COMPLETION}=void 0;`, "}");
  }
}
