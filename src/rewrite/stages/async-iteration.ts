// `for…of` over an object with the async-iterable mark waits for each item.
import type { Node } from "../parse/ast.ts";
import { labelled, RUNTIME, TEMPORARY, type Walk } from "./walk.ts";
import { awaitText, callPrintedAs } from "./implicit-await.ts";

const FEED = "$dmshL";

/**
 * The loop stays as it is, so that its body is not written twice. It is fed one item at a time, and an outer loop
 * enters it again each time that the next item has come. An ordinary iterable goes through once, untouched.
 */
export function visitForAsyncIteration(node: Node, walk: Walk): void {
  const { edits, body, analysis } = walk;
  if (node.type !== "ForOfStatement" || node.await || body.mode === "blocking" || !analysis.mayFeed(node)) return;
  const refill = awaitText(`${FEED}.refill()`, walk);
  const close = awaitText(`${FEED}.closing`, walk);
  edits.wrap(
    labelled(node, walk),
    `{let ${FEED};try{do `,
    `while(${FEED}?.hungry&&${refill})}finally{${FEED}?.closing&&${close}}}`,
  );
  const opening = body.restoresMessages ? callPrintedAs("same", node.right, walk) : "(";
  edits.wrap(node.right, `${opening}${FEED}??(${FEED}=${RUNTIME}.feed(${TEMPORARY}=(0,`, `)))??${TEMPORARY})`);
}
