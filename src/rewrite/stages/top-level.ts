// Stage 1: the input runs inside a function, so that it can await. What it declares becomes properties of the global
// object, which later input sees and may declare again.
import { assignedTargets, isNamed, type Node, patternNames, targetName, withoutLabels } from "../parse/ast.ts";
import { COROUTINE, RUNTIME, terminate, type Walk } from "./walk.ts";
import { quote } from "../text/edits.ts";
import { ParseFailure } from "../parse/parser.ts";
import { PLATFORM_NAMES, shadowedNames } from "../names.ts";
import {
  boundNames,
  declarationNames,
  declaredFunctions,
  lexicalNames,
  scopeStatements,
  varNames,
} from "../parse/scopes.ts";

const UNUSED = "$dmshD";

/** This global takes only a database. As in mongosh, `let db;` and `for (var db of names)` leave it alone. */
const DATABASE = "db";

export class TopLevel {
  readonly #walk: Walk;
  readonly #strict: boolean;
  readonly #inShell: boolean;
  readonly #statements: Set<Node>;
  readonly #vars: Set<string>;
  readonly #lexicals: Set<string>;
  readonly #constants: Set<string>;
  /** The lexical names whose declarations lie before the current node. */
  readonly #reached = new Set<string>();
  readonly #hoisted: string[] = [];
  readonly #called = new Set<string>();
  /** Names that `typeof` has looked at, and those of them that are then assigned, as a default is. */
  readonly #probed = new Set<string>();
  readonly #defaulted = new Set<string>();

  constructor(statements: Node[], { strict, inShell }: { strict: boolean; inShell: boolean }, walk: Walk) {
    this.#walk = walk;
    this.#strict = strict;
    this.#inShell = inShell;
    this.#statements = new Set(statements.map(withoutLabels));
    this.#vars = new Set(varNames(statements));
    this.#lexicals = new Set(lexicalNames(statements.filter((node) => node.type !== "UsingDeclaration")));
    this.#constants = new Set(statements.filter((node) => node.kind === "const").flatMap(declarationNames));
  }

  /** What runs before the user's first statement. Complete once every node has been visited. */
  prologue(): string {
    const inShell = this.#inShell;
    const spared = [...this.#vars, ...this.#lexicals].filter((name) => inShell && PLATFORM_NAMES.has(name));
    const names = [this.#vars, this.#lexicals].map((all) => quote([...all].filter((name) => !spared.includes(name))));
    // Only the first input to declare `URL` or the like gets a variable for it. Later ones assign that same variable,
    // so that earlier functions see the new value.
    const taken = spared.filter((name) => !shadowedNames.has(name));
    const shadows = taken.map((name) => `,${name}=${RUNTIME}.shadow("${name}",()=>${name},($dmshV)=>${name}=$dmshV)`);
    for (const name of taken) shadowedNames.add(name);
    // The shell has no dead zone, as mongosh has none: lodash reads `globalThis._` during `const _ = require("lodash")`.
    const declare = `${RUNTIME}.declare(${names},${!inShell});`;
    return `var ${UNUSED}${shadows.join("")};${this.#ownNamesReport()}${declare}${this.#hoisted.join("")}`;
  }

  /** A script that has `var pwd = pwd || …` and never calls `pwd` does not mean the shell's `pwd()`. */
  #ownNamesReport(): string {
    const names = [...this.#vars, ...this.#defaulted].filter((name) => !this.#called.has(name));
    return this.#inShell && names.length > 0 ? `${RUNTIME}.onOwnNames(${quote(names)});` : "";
  }

  #noteUse(node: Node): void {
    if (node.type === "CallExpression" && node.callee.type === "Identifier") this.#called.add(node.callee.value);
    else if (node.operator === "typeof" && node.argument.type === "Identifier") this.#probed.add(node.argument.value);
    else if (node.type === "AssignmentExpression") {
      const name = targetName(node.left);
      if (name !== undefined && this.#probed.has(name) && !this.#isShadowed(name)) this.#defaulted.add(name);
    }
  }

  /** Whether `name`, at the current node, is a global of this script's that can be read and assigned by then. */
  isAssignable(name: string): boolean {
    return (this.#vars.has(name) || this.#reached.has(name)) && !this.#constants.has(name) && !this.#isShadowed(name);
  }

  visit(node: Node): void {
    this.#noteUse(node);
    if (this.#constants.size > 0) this.#guardConstants(node);
    if (node.type === "AssignmentExpression") this.#declareIfPlatformName(targetName(node.left));
    if (!this.#walk.body.isTopLevel) return;
    switch (node.type) {
      case "AwaitExpression":
      case "ForOfStatement":
        if (node.argument || node.await) this.#walk.edits.wrap(node.argument ?? node.right, `${COROUTINE}.pause(`, ")");
        break;
      case "UsingDeclaration":
        if (node.isAwait) this.#hoisted.push(`${COROUTINE}.pause();`);
        break;
      case "ReturnStatement":
        throw new ParseFailure("Illegal return statement", node.start);
      case "VariableDeclaration":
        if (node.kind === "var" || this.#statements.has(node)) this.#visitVariables(node);
        break;
      case "ClassDeclaration":
        if (!this.#statements.has(node)) break;
        this.#walk.edits.wrap(node, `;${this.#open([node.identifier.value])}${node.identifier.value}=`, ";");
        break;
      case "FunctionDeclaration":
        this.#visitFunction(node);
        break;
      case "CallExpression":
        if (isNamed(node.callee, "eval")) this.#visitEval(node.callee);
        break;
    }
  }

  #isShadowed(name: string, ancestors: Node[] = this.#walk.ancestors): boolean {
    return ancestors.some((scope) => boundNames(scope).has(name));
  }

  /** `URL = "…"` takes the name just as `var URL = "…"` does. */
  #declareIfPlatformName(name: string | undefined): void {
    if (name === undefined || !PLATFORM_NAMES.has(name) || shadowedNames.has(name)) return;
    if (!this.#lexicals.has(name) && !this.#isShadowed(name)) this.#vars.add(name);
  }

  #open(names: string[]): string {
    for (const name of names) this.#reached.add(name);
    return `${RUNTIME}.open(${names.map(quote)}),`;
  }

  /** `const a = 1, { b } = c` becomes `var _ = (a = 1), _ = ({ b } = c)`. */
  #visitVariables(node: Node<"VariableDeclaration">): void {
    const { edits, ancestors } = this.#walk;
    const parent = ancestors.at(-1);
    const keyword = { start: node.start, end: node.start + node.kind.length };
    if (parent?.left === node) {
      const [{ id, init }] = node.declarations;
      if (init) return;
      if (this.#inShell && patternNames(id).includes(DATABASE)) return edits.replace(keyword, "let");
      edits.replace(keyword, "");
      if (id.type === "Identifier") edits.wrap(id, "(", ")");
      return;
    }
    if (parent?.init !== node) terminate(node, this.#walk);
    if (node.kind !== "var") edits.replace(keyword, "var ");
    for (const declarator of node.declarations) {
      const keepsValue = node.kind === "var" || (isNamed(declarator.id, DATABASE) && this.#inShell);
      if (keepsValue && !declarator.init) edits.replace(declarator.id, UNUSED);
      else {
        const open = node.kind === "var" ? "" : this.#open(patternNames(declarator.id));
        edits.wrap(declarator, `${UNUSED}=(${open}`, declarator.init ? ")" : "=void 0)");
      }
    }
  }

  /** The declaration takes a name of ours, so that the user's name means the global, inside the function too. */
  #visitFunction(node: Node<"FunctionDeclaration">): void {
    const { edits, ancestors } = this.#walk;
    const name = node.identifier.value;
    const alias = `$dmsh${node.start}_${name}`;
    const named = `${RUNTIME}.named(${alias},${quote(name)})`;
    if (this.#statements.has(node)) {
      this.#vars.add(name);
      this.#hoisted.push(`${name}=${named};`);
      return edits.replace(node.identifier, alias);
    }
    // In sloppy code a function in a block is also assigned to a `var`, unless a `let` or the like is in the way.
    const index = ancestors.findLastIndex((ancestor) => ancestor.type !== "LabeledStatement");
    const parent = ancestors[index];
    const scopes = ancestors.slice(0, parent.type === "SwitchCase" ? index - 1 : index)
      .filter((scope) => scope.param?.type !== "Identifier");
    if (this.#strict || node.async || node.generator) return;
    const publishes = !this.#lexicals.has(name) && !this.#isShadowed(name, scopes);
    const publish = publishes ? `${RUNTIME}.global[${quote(name)}]=${name};` : "";
    if (publishes) this.#vars.add(name);
    edits.replace(node.identifier, alias);
    edits.wrap(node, "", publish);
    const block = parent.type === "SwitchCase" ? ancestors[index - 1] : parent;
    const last = declaredFunctions(scopeStatements(block)).findLast((other) => other.identifier.value === name);
    if (last !== node) return;
    if (block === parent) return edits.insert(block.start + 1, `let ${name}=${named};`);
    // A `switch` has no place for a first statement, but a first `case` that never matches is evaluated first.
    edits.wrap(block, `{let ${name};`, "}");
    edits.insert(block.cases![0].start, `case(${name}=${named},${RUNTIME}):`);
  }

  /** Where no local variable is in scope, `eval` is made indirect, so that what it declares becomes global. */
  #visitEval(callee: Node): void {
    const { ancestors, edits } = this.#walk;
    if (this.#strict || ancestors.some((scope) => scope.type === "WithStatement" || scope.type.startsWith("Class"))) {
      return;
    }
    if (ancestors.every((scope) => boundNames(scope).size === 0)) edits.wrap(callee, `${RUNTIME}.identity(`, ")");
  }

  /** Within the input that declares it, a constant stays one. */
  #guardConstants(node: Node): void {
    for (const target of assignedTargets(node)) {
      const name = targetName(target);
      if (name === undefined || !this.#constants.has(name) || this.#isShadowed(name)) continue;
      const key = target.type === "AssignmentPatternProperty" ? `${name}:` : "";
      this.#walk.edits.wrap(target.key ?? target, `${key}${RUNTIME}.constants.`, "");
    }
  }
}
