// A global holds a large number in a new heap object at each assignment, which makes a tight loop five times slower.
// So a top-level loop works on local copies of the globals that it assigns, when nothing else can see them meanwhile.
import {
  assignedTargets,
  eachNode,
  isFunction,
  isLoop,
  isNamed,
  isVariable,
  type Node,
  targetName,
} from "../parse/ast.ts";
import { labelled, type Walk } from "./walk.ts";
import { declarationNames } from "../parse/scopes.ts";
import type { TopLevel } from "./top-level.ts";

/** Names that are not plain variables, or through which code could reach one. */
const SPECIAL_NAMES = new Set("db undefined NaN Infinity eval Function globalThis global self let".split(" "));

/** Besides the plain ones, the globals that many scripts name, and that lead to no code of another input's. */
const OWN_GLOBALS = new Set("db rs sh use sleep quit exit process Map Set".split(" "));

export class LoopLocals {
  readonly #statements: Node[];
  readonly #topLevel: TopLevel;
  readonly #walk: Walk;
  #captured: Set<string> | undefined;
  #standsAlone: boolean | undefined;
  #coveredUntil = 0;

  constructor(statements: Node[], topLevel: TopLevel, walk: Walk) {
    this.#statements = statements;
    this.#topLevel = topLevel;
    this.#walk = walk;
  }

  visit(loop: Node): void {
    const walk = this.#walk;
    if (!isLoop(loop) || !walk.body.isTopLevel || loop.start < this.#coveredUntil) return;
    const names = this.#assignedNames(loop).filter((name) =>
      !SPECIAL_NAMES.has(name) && this.#topLevel.isAssignable(name) && !this.#capturedNames().has(name)
    );
    if (names.length === 0 || !this.#isSelfContained()) return;
    this.#coveredUntil = loop.end;
    const save = names.map((name, index) => `$dmshV${index}=${name}`).join();
    const restore = names.map((name, index) => `${name}=$dmshV${index}`).join();
    walk.edits.wrap(
      labelled(loop, walk),
      `{let ${save};try{let ${restore};try{`,
      `}finally{${save}}}finally{${restore}}}`,
    );
  }

  /** None, if the loop could wait, or calls what another input may have replaced, such as `print`. */
  #assignedNames(loop: Node): string[] {
    const { analysis } = this.#walk;
    const names = new Set<string>();
    let closed = true;
    eachNode(loop, (node) => {
      if (node.type === "CallExpression") {
        closed &&= analysis.isPlainGlobal(node.callee) ? isNamed(node.callee.object, "Math") : !analysis.mayWait(node);
      } else if (node.type === "NewExpression") closed &&= analysis.isPlainGlobal(node.callee);
      else if (/^(Await|This|TaggedTemplate|With|Using|FunctionDecl)/.test(node.type) || node.await) closed = false;
      else if (node.kind === "var") declarationNames(node).forEach((name) => names.add(name));
      for (const target of assignedTargets(node)) names.add(targetName(target) ?? "undefined");
      return closed;
    });
    return closed && !analysis.everywhere ? [...names] : [];
  }

  /**
   * Whether the script names nothing of another input's. Such code could read the globals, and a loop could run it
   * without a call of its own: as a comparator, an iterator or a getter.
   */
  #isSelfContained(): boolean {
    if (this.#standsAlone !== undefined) return this.#standsAlone;
    const { analysis } = this.#walk;
    const isOutside = (name: Node<"Identifier">): boolean =>
      name.value === "require" || (!OWN_GLOBALS.has(name.value) && analysis.isUnknownGlobal(name));
    let alone = true;
    for (const statement of this.#statements) {
      eachNode(statement, (node) => alone &&= !(isVariable(node) && isOutside(node)));
    }
    return this.#standsAlone = alone;
  }

  /** Every name that some function or class of this script mentions. */
  #capturedNames(): Set<string> {
    if (this.#captured) return this.#captured;
    const captured = this.#captured = new Set<string>();
    for (const statement of this.#statements) {
      eachNode(statement, (node) => {
        if (!isFunction(node) && !node.type.startsWith("Class")) return true;
        eachNode(node, (inner) => void (inner.type === "Identifier" && captured.add(inner.value)));
        return false;
      });
    }
    return captured;
  }
}
