// `for…of` over an object with the async-iterable mark waits for each item. Whatever else would iterate one throws.
import type { MaybeNode, Node } from "../parse/ast.ts";
import { isIterableLiteral } from "./await-analysis.ts";
import { awaitText } from "./implicit-await.ts";
import { callPrintedAs, printLikeV8 } from "./messages.ts";
import { labelled, RUNTIME, TEMPORARY, type Walk } from "./walk.ts";

const ITEMS = "$dmshL";

/** The built-in functions and constructors that iterate their first argument. */
const ITERATING_FUNCTION =
  /^(?:(?:\w*Array|Buffer|Iterator)\.from|(?:Object|Map)\.(?:fromEntries|groupBy)|Promise\.(?:all|allSettled|any|race))$/;
const ITERATING_CLASS = /^(?:(?:Weak)?(?:Map|Set)|\w+\d(?:Clamped)?Array)$/;

export function visitForAsyncIteration(node: Node, walk: Walk): void {
  if (node.type === "ForOfStatement" && walk.body.mode !== "blocking") {
    if (!node.await && !isIterableLiteral(node.right)) waitForItems(node, walk);
  } else if (walk.analysis.meetsAsyncIterables) {
    for (const source of iteratedBy(node, walk)) {
      if (!source || isIterableLiteral(source)) continue;
      walk.edits.wrap(source, `${callPrintedAs("same", source, walk)}${RUNTIME}.iterableNow((0,`, ")))");
    }
  }
}

/**
 * The loop stays as it is, so that its body is not written twice. It runs over a buffer of one item, and an outer loop
 * enters it again each time that the next item has come. An ordinary iterable goes through once, untouched.
 */
function waitForItems(loop: Node<"ForOfStatement">, walk: Walk): void {
  const { edits, body } = walk;
  const refill = awaitText(`${ITEMS}.refill()`, walk);
  const close = awaitText(`${ITEMS}.closing`, walk);
  edits.wrap(
    labelled(loop, walk),
    `{let ${ITEMS};try{do `,
    `while(${ITEMS}?.ranEmpty&&${refill})}finally{${ITEMS}?.closing&&${close}}}`,
  );
  const opening = body.restoresMessages ? callPrintedAs("same", loop.right, walk) : "(";
  edits.wrap(loop.right, `${opening}${ITEMS}??(${ITEMS}=${RUNTIME}.bufferOf(${TEMPORARY}=(0,`, `)))??${TEMPORARY})`);
}

/** The operands that `node` iterates synchronously. */
function iteratedBy(node: Node, { body }: Walk): MaybeNode[] {
  switch (node.type) {
    case "ForOfStatement":
      return node.await ? [] : [node.right];
    case "YieldExpression":
      return node.delegate && body.mode !== "async" ? [node.argument] : [];
    case "VariableDeclarator":
      return node.id.type === "ArrayPattern" ? [node.init] : [];
    case "AssignmentExpression":
    case "AssignmentPattern":
      return node.left.type === "ArrayPattern" ? [node.right] : [];
    case "ArrayExpression":
      return node.elements.map((item) => item?.spread && item.expression);
    case "CallExpression":
    case "NewExpression": {
      const iterates = (node.type === "NewExpression" ? ITERATING_CLASS : ITERATING_FUNCTION).test(
        printLikeV8(node.callee),
      );
      return (node.arguments ?? []).filter(({ spread }, index) => spread || (iterates && index === 0))
        .map(({ expression }) => expression);
    }
    default:
      return [];
  }
}
