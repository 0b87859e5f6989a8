// One walk over the tree, in which each stage records its edits, from the outside in.
import { directives, eachChild, functionParts, isFunction, type Node } from "./ast.ts";
import { type Body, type Context, FLAG, FRAME, RUNTIME } from "./context.ts";
import { type Edited, Edits } from "./edits.ts";
import { COMPLETION, completionStart, visitForCompletion } from "./stages/completion.ts";
import { enterFunction, frameText, visitReturn } from "./stages/functions.ts";
import { quote, visitForAwait } from "./stages/implicit-await.ts";
import { visitForInterrupts, wrapForAwait } from "./stages/interrupts.ts";
import { TopLevel } from "./stages/top-level.ts";
import { visitForUncatchable } from "./stages/uncatchable.ts";
import { Waits } from "./waits.ts";

const BLOCKING: Body = { mode: "blocking", isTopLevel: false, mendsMessages: false };

export interface Transformed extends Edited {
  /** Goes on the first line, before the text. */
  opening: string;
  /** Goes on a new line after the text, and ends in a function that awaits the runtime's handle. */
  closing: string;
  labels: string[];
  checksEverywhere: boolean;
}

export function transform(source: string, statements: Node[]): Transformed {
  const waits = new Waits(statements, source);
  const context: Context = {
    source,
    edits: new Edits(source),
    waits,
    ancestors: [],
    labels: new Set(),
    body: { mode: waits.awaitIsName ? "blocking" : "frame", isTopLevel: true, mendsMessages: true },
  };
  const strict = directives(statements).some((node) => node.expression.raw.slice(1, -1) === "use strict");
  const topLevel = new TopLevel(statements, strict, context);
  const valueFrom = completionStart(statements);

  function visit(node: Node): void {
    const outer = context.body;
    if (outer.isTopLevel && node.start >= valueFrom) visitForCompletion(node, context);
    wrapForAwait(node, context);
    topLevel.visit(node);
    visitForUncatchable(node, context);
    visitForInterrupts(node, context);
    visitForAwait(node, context);
    if (node.type === "AwaitExpression" && outer.mode === "frame") {
      context.edits.wrap(node.argument, `${FRAME}.pause(`, ")");
    }
    if (node.isAwait && outer.mode === "frame") pauseBefore(node, context);
    if (node.type === "ReturnStatement" && outer.mode === "frame") visitReturn(node, context);

    const inner = isFunction(node) ? enterFunction(node, context) : undefined;
    const isInitializer = /^(ClassProperty|PrivateProperty|StaticBlock)$/.test(node.type);
    context.ancestors.push(node);
    eachChild(node, (child) => {
      // A computed key belongs to the code around it; parameters and initializers can never await.
      if (inner && child === functionParts(node).body) context.body = inner;
      else context.body = (inner || isInitializer) && child !== node.key ? BLOCKING : outer;
      visit(child);
    });
    context.ancestors.pop();
    context.body = outer;
  }
  statements.forEach(visit);

  let [before, after] = frameText("script");
  if (waits.awaitIsName) before = before.replace("async", "");
  return {
    ...context.edits.apply({ reversible: true }),
    opening: `((${RUNTIME},${FLAG}=${RUNTIME}.flag)=>{${before}let ${COMPLETION};${topLevel.prologue()}`
      .replace(/^/, strict ? `${quote("use strict")};` : ""),
    closing: `;${FRAME}.value=${COMPLETION}${after}})`,
    labels: [...context.labels],
    checksEverywhere: waits.everywhere,
  };
}

/** `for await` and `await using` at the top level make the input wait. */
function pauseBefore(node: Node, { edits }: Context): void {
  const operand = node.right ?? node.decls[0].init;
  if (operand) edits.wrap(operand, `${FRAME}.pause(`, ")");
}
