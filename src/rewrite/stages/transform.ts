// One walk over the tree, in which each stage records its edits, from the outside in.
import { directives, eachChild, functionParts, isFunction, type Node } from "../parse/ast.ts";
import { type Body, COROUTINE, INTERRUPT_FLAG, RUNTIME, type Walk } from "./walk.ts";
import { CALL_SITE, type Edited, Edits } from "../text/edits.ts";
import { visitForAsyncIteration } from "./async-iteration.ts";
import { COMPLETION, completionStart, declaredLast, visitForCompletion } from "./completion.ts";
import { visitForDivisor } from "./divisors.ts";
import { coroutineText, enterFunction, visitReturn } from "./functions.ts";
import { visitForAwait } from "./implicit-await.ts";
import { LoopLocals } from "./loop-locals.ts";
import { visitForOptionalChain } from "./optional-chains.ts";
import { TopLevel } from "./top-level.ts";
import { visitForInterrupts, visitForUncatchable, wrapForAwait } from "./uncatchable.ts";
import { AwaitAnalysis, type Reach } from "./await-analysis.ts";

const BLOCKING: Body = { mode: "blocking", isTopLevel: false, restoresMessages: false };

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
  const analysis = new AwaitAnalysis(statements, source, reach);
  const walk: Walk = {
    source,
    edits: new Edits(source),
    analysis,
    ancestors: [],
    labels: new Set(),
    wrapped: new Set(),
    body: { mode: analysis.awaitIsName ? "blocking" : "coroutine", isTopLevel: true, restoresMessages: true },
  };
  const strict = directives(statements).some(({ expression }) => expression?.raw?.slice(1, -1) === "use strict");
  const topLevel = new TopLevel(statements, { strict, inShell }, walk);
  const loopLocals = new LoopLocals(statements, topLevel, walk);
  const valueFrom = completionStart(statements);

  function visit(written: Node): void {
    const node = visitForOptionalChain(written, walk);
    const outer = walk.body;
    if (outer.isTopLevel && node.start >= valueFrom) visitForCompletion(node, walk);
    if (isWholeTree) loopLocals.visit(node);
    wrapForAwait(node, walk);
    visitForAsyncIteration(node, walk);
    topLevel.visit(node);
    visitForUncatchable(node, walk);
    visitForInterrupts(node, walk);
    visitForAwait(node, walk);
    if (inShell) visitForDivisor(node, walk);
    if (node.type === "ReturnStatement" && outer.mode === "coroutine") visitReturn(node, walk);

    const inner = isFunction(node) ? enterFunction(node, walk) : undefined;
    const isInitializer = /^(ClassProperty|PrivateProperty|StaticBlock)$/.test(node.type);
    walk.ancestors.push(node);
    eachChild(node, (child) => {
      // A computed key belongs to the code around it; parameters and initializers can never await.
      if (inner?.owner && child === functionParts(inner.owner).body) walk.body = inner;
      else walk.body = (inner || isInitializer) && child !== node.key ? BLOCKING : outer;
      visit(child);
    });
    walk.ancestors.pop();
    walk.body = outer;
  }
  statements.forEach(visit);

  const [before, after] = coroutineText("script");
  const opening = [
    strict ? '"use strict";' : "",
    `((${RUNTIME},${INTERRUPT_FLAG}=${RUNTIME}.flag)=>{`,
    analysis.awaitIsName ? before.replace("async", "") : before,
    `let ${COMPLETION};${topLevel.prologue()}`,
  ];
  const value = (showsValue && declaredLast(statements)) || COMPLETION;
  const closing = `\n;${COROUTINE}.value=${value}${after}})${CALL_SITE}W`;
  return {
    ...walk.edits.apply({ reversible: true, opening: opening.join(""), closing }),
    labels: [...walk.labels],
    checksEverywhere: analysis.everywhere,
  };
}
