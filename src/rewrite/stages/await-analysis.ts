// Which calls are worth making able to await. Below a call that cannot, the shell blocks, and gives the same answer.
// Only an ordinary promise cannot be blocked on: see `PROMISE_TAKERS`.
import { PLAIN_GLOBALS, words } from "../names.ts";
import {
  assignedTargets,
  type Call,
  eachChild,
  type FunctionNode,
  functionParts,
  isFunction,
  isGetter,
  keyName,
  type MaybeNode,
  type Node,
  patternTargets,
  targetIdentifier,
  variable,
  withoutChain,
  withoutParentheses,
} from "../parse/ast.ts";

const PLAIN_METHODS = words(`
  at charAt charCodeAt codePointAt concat endsWith fill flat getDate getDay getFullYear getHours getMonth getTime
  hasOwnProperty includes indexOf join lastIndexOf localeCompare match matchAll padEnd padStart pop push repeat replace
  replaceAll reverse shift slice sort splice split startsWith substr substring toFixed toISOString toLowerCase
  toReversed toSorted toString toUpperCase trim trimEnd trimStart unshift valueOf bind then catch finally
  getMilliseconds getMinutes getSeconds getUTCDate getUTCDay getUTCFullYear getUTCHours getUTCMonth normalize
  toHexString toLocaleString toNumber toPrecision`);

/** Plain only in a script that has maps or sets, since many other things have methods of these names. */
const COLLECTION_METHODS = words("add delete entries get has keys set values");

/** The runtime has versions of these that wait for their callback. */
const CALLBACK_METHODS = words(`
  every filter find findIndex findLast findLastIndex flatMap forEach map reduce reduceRight some`);

/** The shell's functions and methods that wait for an ordinary promise: as an argument, or from their callback. */
const PROMISE_TAKERS = words("print printjson .forEach .withTransaction");

/** A function that could be made to wait in the middle, and yet stay synchronous when it need not. */
export function isSuspendable(node: FunctionNode): boolean {
  const { async, generator } = functionParts(node);
  return !async && !generator && node.type !== "Constructor" && node.type !== "SetterProperty" &&
    node.kind !== "setter";
}

/**
 * Where marked promises are looked for: in the results of `calls`, or in unknown `globals` and their members too.
 * A script that names the mark itself has every value checked.
 */
export type Reach = "calls" | "globals";

const CONSTANTS = words("undefined NaN Infinity arguments");

/** An expression that could give a marked promise. */
type Use = Call | Node<"MemberExpression" | "Identifier">;

/** What a call depends on: it may wait if any of these may. `true` is something unknown. */
type Cause = true | Node | string;

function variablesOf(pattern: MaybeNode): string[] {
  return patternTargets(pattern).flatMap((target) => targetIdentifier(target) ?? []).map(variable);
}

/** Methods are known by name alone. Whatever is not known may wait. */
export class AwaitAnalysis {
  /** Whether the script makes marked promises itself, so that any value could be one. */
  readonly everywhere: boolean;
  /** Whether `await` is used as a name, which no async wrapper could contain. */
  awaitIsName = false;
  readonly #reach: Reach;
  readonly #hasCollections: boolean;
  readonly #makesIterables: boolean;
  readonly #makesPromises: boolean;
  /** Keys are variables, `.methods` and `:getters`. */
  readonly #defined = new Set<string>();
  readonly #dependents = new Map<Cause, Cause[]>();
  readonly #waiting = new Set<Cause>([true]);
  readonly #uses: [owner: Node, use: Use][] = [];

  constructor(statements: Node[], source: string, reach: Reach) {
    this.#reach = reach;
    this.#makesIterables = source.includes("syntheticAsyncIterable");
    this.#makesPromises = /\b(?:async|then|Promise|promises)\b/.test(source);
    this.everywhere = source.includes("syntheticPromise");
    this.#hasCollections = /\bnew (Weak)?(Map|Set)\b/.test(source);
    for (const statement of statements) this.#survey(statement, undefined);
    for (const [owner, use] of this.#uses) for (const cause of this.#causes(use)) this.#depend(owner, cause);
    for (const cause of this.#waiting) this.#dependents.get(cause)?.forEach((next) => this.#waiting.add(next));
  }

  /** Whether a call, a tagged template, a member or a name could give a marked promise. */
  mayWait(use: Use): boolean {
    return this.everywhere || this.#causes(use).some((cause) => this.#waiting.has(cause));
  }

  /** Whether a `for…of` loop could be over an object with the async-iterable mark. */
  mayFeed({ right }: Node<"ForOfStatement">): boolean {
    return right.type !== "ArrayExpression" && right.type !== "StringLiteral";
  }

  functionMayWait(node: Node): boolean {
    return this.everywhere || this.#waiting.has(node);
  }

  /** Whether `call` is like `list.map(callback)`, with a callback that could wait. */
  callbackMayWait(call: Call): boolean {
    const callback = callbackOf(call);
    if (!callback) return false;
    return this.everywhere || this.#valueCauses(callback).some((cause) => this.#waiting.has(cause));
  }

  /** Whether a call is to a global such as `Math.floor`, which runs none of the user's functions by name. */
  isPlainGlobal(callee: Node): boolean {
    const root = callee.type === "MemberExpression" ? callee.object : callee;
    return root.type === "Identifier" && PLAIN_GLOBALS.has(root.value) && !this.#defined.has(variable(root));
  }

  /** Whether a variable is a global that this script knows nothing about. */
  isUnknownGlobal(identifier: Node<"Identifier">): boolean {
    const { value } = identifier;
    return !this.#defined.has(variable(identifier)) && !PLAIN_GLOBALS.has(value) && !CONSTANTS.has(value);
  }

  #depend(dependent: Cause, cause: Cause): void {
    const dependents = this.#dependents.get(cause);
    if (dependents) dependents.push(dependent);
    else this.#dependents.set(cause, [dependent]);
  }

  #define(name: string, value: MaybeNode): void {
    this.#defined.add(name);
    if (value && isFunction(value)) this.#depend(name, value);
    else if (value?.type !== "ClassExpression") this.#depend(name, true);
  }

  #defineMethod(key: Node | undefined, value: MaybeNode): void {
    if (!value || /Literal$|^(Object|Array|Binary|Unary|New)Expression$/.test(value.type)) return;
    if (isFunction(value)) this.#define(`.${keyName(key)}`, value);
    else this.#depend(`.${keyName(key)}`, true);
  }

  #survey(node: Node, owner: Node | undefined): void {
    if (isFunction(node)) {
      owner = isSuspendable(node) ? node : undefined;
      for (const name of functionParts(node).params.flatMap(variablesOf)) this.#define(name, undefined);
      if (node.identifier) this.#define(variable(node.identifier), node);
      if (keyName(node.key)) this.#define((isGetter(node) ? ":" : ".") + keyName(node.key), node);
    }
    switch (node.type) {
      case "Identifier":
        this.awaitIsName ||= node.value === "await";
        if (owner && this.#reach === "globals") this.#uses.push([owner, node]);
        return;
      case "VariableDeclarator":
        for (const name of variablesOf(node.id)) {
          this.#define(name, node.id.type === "Identifier" ? node.init : undefined);
        }
        break;
      case "CatchClause":
        for (const name of variablesOf(node.param)) this.#define(name, undefined);
        break;
      case "ClassDeclaration":
        this.#defined.add(variable(node.identifier));
        break;
      case "KeyValueProperty":
      case "ClassProperty":
        this.#defineMethod(node.key, node.value);
        break;
      case "ObjectExpression":
        for (const property of node.properties) {
          if (property.type === "Identifier") this.#defineMethod(property, property);
        }
        break;
      case "CallExpression":
      case "TaggedTemplateExpression":
      case "MemberExpression":
        if (owner) this.#uses.push([owner, node]);
        break;
      case "ForOfStatement":
        if (owner && this.#makesIterables && this.mayFeed(node)) this.#depend(owner, true);
        break;
    }
    for (const target of assignedTargets(node)) {
      const value = node.left === target && node.operator === "=" ? node.right : undefined;
      const identifier = targetIdentifier(target);
      if (identifier) this.#define(variable(identifier), value);
      else this.#defineMethod(target.property, value);
    }
    const isName = (child: Node): boolean =>
      child.type === "Identifier" && (child === node.property || child === node.key);
    eachChild(
      node,
      (child) => isName(child) && node.type !== "AssignmentPatternProperty" || this.#survey(child, owner),
    );
  }

  /** Whether `node` is an unknown global, or a member of one, where those are looked at. */
  #isForeign(node: Node): boolean {
    if (this.#reach === "calls") return false;
    while (node.type === "MemberExpression" || node.type === "OptionalChainingExpression") {
      node = node.object ?? node.base;
    }
    return node.type === "Identifier" && this.isUnknownGlobal(node);
  }

  #causes(use: Use): Cause[] {
    if (this.#isForeign(use.callee ?? use)) return [true];
    if (use.type === "MemberExpression") return [`:${keyName(use.property)}`];
    if (use.type === "Identifier") return [];
    const callee = withoutChain(withoutParentheses(use.callee ?? use.tag));
    if (PROMISE_TAKERS.has(callee.type === "Identifier" ? callee.value : `.${keyName(callee.property)}`)) {
      if (this.#makesPromises) return [true];
      if (this.isPlainGlobal(callee)) return use.arguments?.flatMap(this.#promiseCauses) ?? [];
    }
    if (callee.type === "Super" || callee.type === "Import" || this.isPlainGlobal(callee)) return [];
    if (callee.type !== "MemberExpression" && callee.type !== "SuperPropExpression") return this.#valueCauses(callee);
    const name = keyName(callee.property) ?? "";
    const callback = callbackOf(use);
    if (callback) return [`.${name}`, ...this.#valueCauses(callback)];
    const plain = PLAIN_METHODS.has(name) || (this.#hasCollections && COLLECTION_METHODS.has(name));
    return plain || this.#defined.has(`.${name}`) ? [`.${name}`] : [true];
  }

  /** In a script that makes no promises, an argument could still be one from a library or another input. */
  readonly #promiseCauses = ({ expression }: { expression: Node }): Cause[] => {
    if (expression.type === "CallExpression") return this.#causes(expression);
    return expression.type === "Identifier" && this.isUnknownGlobal(expression) ? [true] : [];
  };

  /** What calling `value` depends on. */
  #valueCauses(value: Node): Cause[] {
    if (isFunction(value)) return [value];
    if (this.isPlainGlobal(value)) return [];
    return [value.type === "Identifier" && this.#defined.has(variable(value)) ? variable(value) : true];
  }
}

function callbackOf(call: Call): Node | undefined {
  const callee = call.callee && withoutChain(call.callee);
  const first = call.arguments?.[0];
  if (callee?.type !== "MemberExpression" || !CALLBACK_METHODS.has(keyName(callee.property) ?? "")) return undefined;
  return first && !/^(Object|Array)Expression|Literal$/.test(first.expression.type) ? first.expression : undefined;
}
