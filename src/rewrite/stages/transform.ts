// One walk over the tree, in which each stage records its edits, from the outside in.
import { directives, eachChild, functionParts, isFunction, type Node } from "../parse/ast.ts";
import { type Body, type Context, FLAG, FRAME, RUNTIME } from "./context.ts";
import { type Edited, Edits, LANDMARK } from "../text/edits.ts";
import { visitForAsyncIteration } from "./async-iteration.ts";
import { COMPLETION, completionStart, declaredLast, visitForCompletion } from "./completion.ts";
import { enterFunction, frameText, visitReturn } from "./functions.ts";
import { visitForAwait } from "./implicit-await.ts";
import { visitForInterrupts, wrapForAwait } from "./interrupts.ts";
import { LoopLocals } from "./loop-locals.ts";
import { TopLevel } from "./top-level.ts";
import { visitForUncatchable } from "./uncatchable.ts";
import { type Reach, Waits } from "./waits.ts";

const BLOCKING: Body = { mode: "blocking", isTopLevel: false, mendsMessages: false };

/** The text is a function, which is yet to be called with the runtime's handle for this script. */
export interface Transformed extends Edited {
  labels: string[];
  checksEverywhere: boolean;
}

export interface TransformOptions {
  reach: Reach;
  /** Whether the script will run in the realm of the shell itself. */
  inShell: boolean;
  showsValue?: boolean;
  /** False if literal data, and the names in it, were left out of the tree. */
  isWholeTree: boolean;
}

export function transform(
  source: string,
  statements: Node[],
  { reach, inShell, showsValue, isWholeTree }: TransformOptions,
): Transformed {
  const waits = new Waits(statements, source, reach);
  const context: Context = {
    source,
    edits: new Edits(source),
    waits,
    ancestors: [],
    labels: new Set(),
    wrapped: new Set(),
    body: { mode: waits.awaitIsName ? "blocking" : "frame", isTopLevel: true, mendsMessages: true },
  };
  const strict = directives(statements).some(({ expression }) => expression?.raw?.slice(1, -1) === "use strict");
  const topLevel = new TopLevel(statements, { strict, inShell }, context);
  const loopLocals = new LoopLocals(statements, topLevel, context);
  const valueFrom = completionStart(statements);

  function visit(node: Node): void {
    const outer = context.body;
    if (outer.isTopLevel && node.start >= valueFrom) visitForCompletion(node, context);
    if (isWholeTree) loopLocals.visit(node);
    wrapForAwait(node, context);
    visitForAsyncIteration(node, context);
    topLevel.visit(node);
    visitForUncatchable(node, context);
    visitForInterrupts(node, context);
    visitForAwait(node, context);
    if (node.type === "ReturnStatement" && outer.mode === "frame") visitReturn(node, context);

    const inner = isFunction(node) ? enterFunction(node, context) : undefined;
    const isInitializer = /^(ClassProperty|PrivateProperty|StaticBlock)$/.test(node.type);
    context.ancestors.push(node);
    eachChild(node, (child) => {
      // A computed key belongs to the code around it; parameters and initializers can never await.
      if (inner?.owner && child === functionParts(inner.owner).body) context.body = inner;
      else context.body = (inner || isInitializer) && child !== node.key ? BLOCKING : outer;
      visit(child);
    });
    context.ancestors.pop();
    context.body = outer;
  }
  statements.forEach(visit);

  const [before, after] = frameText("script");
  const opening = [
    strict ? '"use strict";' : "",
    `((${RUNTIME},${FLAG}=${RUNTIME}.flag)=>{`,
    waits.awaitIsName ? before.replace("async", "") : before,
    `let ${COMPLETION};${topLevel.prologue()}`,
  ];
  const value = (showsValue && declaredLast(statements)) || COMPLETION;
  const closing = `\n;${FRAME}.value=${value}${after}})${LANDMARK}W`;
  return {
    ...context.edits.apply({ reversible: true, opening: opening.join(""), closing }),
    labels: [...context.labels],
    checksEverywhere: waits.everywhere,
  };
}
