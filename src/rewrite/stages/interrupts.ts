// Every turn of a loop and every call of a function reads the shared flag, so that no code runs on for ever.
import { isLoop, type Node } from "../parse/ast.ts";
import { type Context, FLAG, labelled, RUNTIME } from "./context.ts";

export const CHECK = `${FLAG}[0]!==0&&${RUNTIME}.stop()`;

export function visitForInterrupts(node: Node, context: Context): void {
  const { edits } = context;
  if (node.type === "AwaitExpression") edits.wrap(node, `${RUNTIME}.resumed(`, ")");
  else if (node.type === "ForOfStatement" && node.await) {
    edits.wrap(node.body, `{${RUNTIME}.resumed();`, "}");
  } else if (isLoop(node)) edits.wrap(node.body, `{${CHECK};`, "}");
}

/** `for await` also resumes once more, when its source ends. */
export function wrapForAwait(statement: Node, context: Context): void {
  if (!statement.await) return;
  context.edits.wrap(labelled(statement, context), "{", `;${RUNTIME}.resumed()}`);
}
