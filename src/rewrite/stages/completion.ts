// The value of the input, as `eval` would give it.
import { isLoop, type Node } from "../ast.ts";
import { type Context, labelled, terminate } from "../context.ts";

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

export function visitForCompletion(node: Node, context: Context): void {
  const { edits, ancestors } = context;
  const parent = ancestors.at(-1);
  if (node.type === "ExpressionStatement") {
    terminate(node, context);
    edits.wrap(node.expression, `0,(${COMPLETION})=(0,`, ")");
  } else if (resetsValue(node) && parent?.alternate !== node) {
    edits.wrap(labelled(node, context), `{${COMPLETION}=void 0;`, "}");
  } else if (parent?.finalizer === node) {
    edits.wrap(node, `{const ${SAVED}=${COMPLETION};${COMPLETION}=void 0;`, `${COMPLETION}=${SAVED}}`);
  } else if (parent?.type === "CatchClause" && parent.body === node) {
    edits.wrap(node, `{${COMPLETION}=void 0;`, "}");
  }
}
