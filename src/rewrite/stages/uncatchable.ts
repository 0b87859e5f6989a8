// Stage 2: an error with the uncatchable mark passes through every `catch` and skips every `finally`. Each turn of a
// loop and each call of a function reads the interrupt flag, which Ctrl+C sets, and throws such an error if it is set.
import { functionParts, isLoop, keyName, type Node } from "../parse/ast.ts";
import { ERROR, INTERRUPT_FLAG, labelled, RUNTIME, terminate, type Walk } from "./walk.ts";

const CATCHABLE = "$dmshK";
export const CHECK = `${INTERRUPT_FLAG}[0]!==0&&${RUNTIME}.stop()`;

export function visitForInterrupts(node: Node, walk: Walk): void {
  const { edits } = walk;
  if (node.type === "AwaitExpression") edits.wrap(node, `${RUNTIME}.resumed(`, ")");
  else if (node.type === "ForOfStatement" && node.await) {
    edits.wrap(node.body, `{${RUNTIME}.resumed();`, "}");
  } else if (isLoop(node)) edits.wrap(node.body, `{${CHECK};`, "}");
}

/** `for await` also resumes once more, when its source ends. */
export function wrapForAwait(statement: Node, walk: Walk): void {
  if (!statement.await) return;
  walk.edits.wrap(labelled(statement, walk), "{", `;${RUNTIME}.resumed()}`);
}

export function visitForUncatchable(node: Node, walk: Walk): void {
  if (node.type === "TryStatement") visitTry(node, walk);
  else if (node.type === "ThrowStatement") {
    terminate(node, walk);
    walk.edits.wrap(node.argument, `${RUNTIME}.raised((0,`, "))");
  }
}

function visitTry(node: Node<"TryStatement">, { edits, body }: Walk): void {
  const { handler, finalizer } = node;
  const resumes = body.mode === "blocking" ? "" : ",1";
  if (finalizer) {
    // The second `try` sees errors from the user's `catch` too. A generator's `finally` also runs when it is closed.
    const closing = body.owner && functionParts(body.owner).generator ? `&&!${RUNTIME}.unwinding()` : "";
    const note =
      `catch(${ERROR}){${CATCHABLE}=false;${RUNTIME}.guard(${ERROR}${resumes});${CATCHABLE}=true;throw ${ERROR}}`;
    edits.wrap(node, `{let ${CATCHABLE}=true;`, "}");
    edits.wrap(
      { start: node.start, end: (handler ?? node.block).end },
      handler ? "try{" : "",
      handler ? `}${note}` : note,
    );
    edits.wrap(finalizer, `{if(${CATCHABLE}${closing})`, "}");
  }
  if (!handler) return;
  const guard = (name: string): string => `${RUNTIME}.guard(${name}${resumes});`;
  if (handler.param?.type === "Identifier") {
    edits.wrap(handler.body, `{${guard(handler.param.value)}`, "}");
  } else {
    // A pattern can run the user's code, so it is matched only after the guard, by throwing again.
    const rethrow = handler.param ? `try{throw ${ERROR}}catch` : "";
    edits.wrap(
      { start: handler.start + "catch".length, end: handler.end },
      `(${ERROR}){${guard(ERROR)}${rethrow}`,
      "}",
    );
  }
}

/** JavaScript calls an iterator's `return` and a resource's disposal while an error passes, as it runs a `finally`. */
export function isCleanup(node: Node, parent: Node | undefined): boolean {
  const key = node.key ?? (parent?.value === node ? parent.key : undefined);
  const symbol = key?.type === "Computed" ? keyName(key.expression.property) : undefined;
  return keyName(key) === "return" || symbol === "dispose" || symbol === "asyncDispose";
}
