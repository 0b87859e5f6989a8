import type { FunctionNode, Node } from "../parse/ast.ts";
import type { Edits } from "../text/edits.ts";
import type { AwaitAnalysis } from "./await-analysis.ts";

// The names that rewritten code uses. The runtime finds them in V8's messages by their common prefix.
export const RUNTIME = "$dmsh";
export const INTERRUPT_FLAG = "$dmshI";
export const COROUTINE = "$dmshF";
export const TEMPORARY = "$dmshT";
export const ERROR = "$dmshE";

/** The code that is being walked: the top level, a function's body, or a place that can never await. */
export interface Body {
  /** A `coroutine` is synchronous until it first waits. In `blocking` code, a shell call blocks the thread instead. */
  mode: "coroutine" | "async" | "blocking";
  isTopLevel: boolean;
  /** Whether errors pass a `catch` of ours on their way out, which takes our names out of V8's messages. */
  restoresMessages: boolean;
  /** The function whose body this is. */
  owner?: FunctionNode;
}

/** What the stages share while one script is walked. */
export interface Walk {
  readonly source: string;
  readonly edits: Edits;
  readonly analysis: AwaitAnalysis;
  /** The nodes around the current one, outermost first. */
  readonly ancestors: Node[];
  /** How V8 would print the expressions that we have wrapped. */
  readonly labels: Set<string>;
  /** The expressions that now start with text of ours. */
  readonly wrapped: Set<Node>;
  body: Body;
}

/** A variable for a value that is read back at once. Code that can never await has none of its own. */
export function temporary({ body }: Walk): string {
  return body.mode === "blocking" ? `${RUNTIME}.temporary` : TEMPORARY;
}

/** The statement together with its labels, since nothing may come between a loop and a label that it continues. */
export function labelled(statement: Node, { ancestors }: Walk): Node {
  for (let index = ancestors.length - 1; ancestors[index]?.type === "LabeledStatement"; index--) {
    statement = ancestors[index];
  }
  return statement;
}

/** A semicolon for a statement that has none, since what we add at its end could join it to the next line. */
export function terminate(statement: Node, { source, edits }: Walk): void {
  if (source[statement.end - 1] !== ";") edits.wrap(statement, "", ";");
}
