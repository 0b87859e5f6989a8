// `for…of` over an object with the async-iterable mark waits for each item.
import type { Node } from "../parse/ast.ts";
import { type Context, labelled, RUNTIME, TEMPORARY } from "./context.ts";
import { awaitText, helperCall } from "./implicit-await.ts";

const FEED = "$dmshL";

/**
 * The loop stays as it is, so that its body is not written twice. It is fed one item at a time, and an outer loop
 * enters it again each time that the next item has come. An ordinary iterable goes through once, untouched.
 */
export function visitForAsyncIteration(node: Node, context: Context): void {
  const { edits, body, waits } = context;
  if (node.type !== "ForOfStatement" || node.await || body.mode === "blocking" || !waits.mayFeed(node)) return;
  const refill = awaitText(`${FEED}.refill()`, context);
  const close = awaitText(`${FEED}.closing`, context);
  edits.wrap(
    labelled(node, context),
    `{let ${FEED};try{do `,
    `while(${FEED}?.hungry&&${refill})}finally{${FEED}?.closing&&${close}}}`,
  );
  const opening = body.mendsMessages ? helperCall("same", node.right, context) : "(";
  edits.wrap(node.right, `${opening}${FEED}??(${FEED}=${RUNTIME}.feed(${TEMPORARY}=(0,`, `)))??${TEMPORARY})`);
}
