// Which calls are worth making able to await. Below a call that cannot, the shell blocks, and gives the same answer.
// Only an ordinary promise cannot be blocked on: see `PROMISE_TAKERS`.
import { PLAIN_GLOBALS, PLATFORM_NAMES, words } from "../names.ts";
import {
  assignedTargets,
  type Call,
  eachChild,
  type FunctionNode,
  functionParts,
  isFunction,
  isGetter,
  isVariable,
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

/** Other built-ins that take a callback, by its position. The runtime can wait for those of `from` and `groupBy`. */
const CALLBACK_POSITIONS: ReadonlyMap<string, number> = new Map([
  ...[...words("sort toSorted")].map((name) => [name, 0] as const),
  ...[...words("from getOrInsertComputed groupBy parse replace replaceAll stringify")].map((name) =>
    [name, 1] as const
  ),
]);

/** The shell's functions and methods that wait for an ordinary promise: as an argument, or from their callback. */
const PROMISE_TAKERS = words("print printjson .forEach .withTransaction");

/** A function that could be made to wait in the middle, and yet stay synchronous when it need not. */
export function isSuspendable(node: FunctionNode): boolean {
  const { async, generator } = functionParts(node);
  return !async && !generator && node.type !== "Constructor" && node.type !== "SetterProperty" &&
    node.kind !== "setter";
}

/** An array or a string that is written out, and so has no async-iterable mark. */
export function isIterableLiteral({ type }: Node): boolean {
  return type === "ArrayExpression" || type === "StringLiteral";
}

/**
 * Where marked promises come from: the shell's `calls` alone, or also any of the `globals` that the script does not
 * declare, and whatever is reached through them. A script that names the mark itself has every value checked.
 */
export type Reach = "calls" | "globals";

const CONSTANTS = words("undefined NaN Infinity arguments");

/** Code that could have to wait. */
type Use = Call | Node<"MemberExpression" | "Identifier" | "ForOfStatement">;

/** What a call depends on: it may wait if any of these may. `true` is something unknown. */
type Cause = true | Node | string;

function variablesOf(pattern: MaybeNode): string[] {
  return patternTargets(pattern).flatMap((target) => targetIdentifier(target) ?? []).map(variable);
}

/** Methods are known by name alone. Whatever is not known may wait. */
export class AwaitAnalysis {
  /** Whether the script makes marked promises itself, so that any value could be one. */
  readonly everywhere: boolean;
  /** Whether it could meet marked promises that are not the shell's, for which blocking is no way out. */
  readonly meetsOthersPromises: boolean;
  readonly meetsAsyncIterables: boolean;
  /** Whether `await` is used as a name, which no async wrapper could contain. */
  awaitIsName = false;
  readonly #reach: Reach;
  readonly #hasCollections: boolean;
  /** Whether the script names a global that could lead to marked promises, so that any member could hold one. */
  readonly #reachesOutside: boolean;
  readonly #variables: Node<"Identifier">[] = [];
  /** The variables that a pattern or a loop fills, with values that no expression of the script has read. */
  readonly #unpacked = new Set<string>();
  readonly #makesPromises: boolean;
  /** Keys are variables, `.methods` and `:getters`. */
  readonly #defined = new Set<string>();
  readonly #dependents = new Map<Cause, Cause[]>();
  readonly #waiting = new Set<Cause>([true]);
  readonly #uses: [owner: Node, use: Use][] = [];

  constructor(statements: Node[], source: string, reach: Reach) {
    this.#reach = reach;
    this.#makesPromises = /\b(?:async|then|Promise|promises)\b/.test(source);
    this.everywhere = source.includes("syntheticPromise");
    this.meetsOthersPromises = this.everywhere || reach === "globals";
    this.#hasCollections = /\bnew (Weak)?(Map|Set)\b/.test(source);
    for (const statement of statements) this.#survey(statement, undefined);
    this.#reachesOutside = this.#variables.some((name) => this.isUnknownGlobal(name) && !isStandardClass(name.value));
    this.meetsAsyncIterables = this.#reachesOutside || source.includes("syntheticAsyncIterable");
    for (const [owner, use] of this.#uses) for (const cause of this.#causes(use)) this.#depend(owner, cause);
    for (const cause of this.#waiting) this.#dependents.get(cause)?.forEach((next) => this.#waiting.add(next));
  }

  /** Whether a call, a tagged template, a member or a name could give a marked promise. */
  mayWait(use: Use): boolean {
    return this.everywhere || this.#causes(use).some((cause) => this.#waiting.has(cause));
  }

  functionMayWait(node: Node): boolean {
    return this.everywhere || this.#waiting.has(node);
  }

  /** Whether the method of `call` could be a built-in that calls a function which may wait, as `list.map` does. */
  needsBinding(call: Call): boolean {
    const { object, property } = calleeOf(call);
    if (!property || !call.arguments) return false;
    const name = keyName(property);
    if (name === "apply" && call.arguments.at(-1)?.expression.type !== "ArrayExpression") return this.mayWait(call);
    if (this.meetsOthersPromises && (name === "call" || name === "apply" || name === "bind")) {
      return !!object && (!!object.property || this.#callingMayWait(object));
    }
    const callback = this.#callbackOf(call);
    return !!callback && this.#callingMayWait(callback);
  }

  #callingMayWait(value: Node): boolean {
    return this.everywhere || this.#valueCauses(value).some((cause) => this.#waiting.has(cause));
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
        if (this.#reach === "calls" || !isVariable(node)) return;
        this.#variables.push(node);
        if (owner) this.#uses.push([owner, node]);
        return;
      case "VariableDeclarator":
        for (const name of variablesOf(node.id)) {
          this.#define(name, node.id.type === "Identifier" ? node.init : undefined);
          if (node.id.type !== "Identifier") this.#unpacked.add(name);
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
        if (owner) this.#uses.push([owner, node]);
        for (const name of variablesOf(node.left.declarations?.[0].id)) this.#unpacked.add(name);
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

  /** Whether a variable or a member could hold something that the script did not make. */
  #isFromOutside(node: Node): boolean {
    if (!this.#reachesOutside) return false;
    if (node.type === "Identifier") return this.isUnknownGlobal(node) || this.#unpacked.has(variable(node));
    return node.type === "MemberExpression" && !this.isPlainGlobal(node);
  }

  #causes(use: Use): Cause[] {
    if (use.type === "ForOfStatement") return this.meetsAsyncIterables && !isIterableLiteral(use.right) ? [true] : [];
    if (use.type === "Identifier") return this.#isFromOutside(use) ? [true] : [];
    if (use.type === "MemberExpression") return [this.#isFromOutside(use) || `:${keyName(use.property)}`];
    const callee = calleeOf(use);
    if (this.#isFromOutside(callee)) return [true];
    if (PROMISE_TAKERS.has(callee.type === "Identifier" ? callee.value : `.${keyName(callee.property)}`)) {
      if (this.#makesPromises) return [true];
      if (this.isPlainGlobal(callee)) return use.arguments?.flatMap(this.#promiseCauses) ?? [];
    }
    const name = keyName(callee.property) ?? "";
    const callback = this.#callbackOf(use);
    if (callback && (name === "from" || name === "groupBy") && this.isPlainGlobal(callee)) {
      return this.#valueCauses(callback);
    }
    if (callee.type === "Super" || callee.type === "Import" || this.isPlainGlobal(callee)) return [];
    if (!callee.property) return this.#valueCauses(callee);
    if (callback && CALLBACK_METHODS.has(name)) return [`.${name}`, ...this.#valueCauses(callback)];
    const plain = PLAIN_METHODS.has(name) || (this.#hasCollections && COLLECTION_METHODS.has(name));
    return plain || this.#defined.has(`.${name}`) ? [`.${name}`] : [true];
  }

  /** In a script that makes no promises, an argument could still be one from a library or another input. */
  readonly #promiseCauses = ({ expression }: { expression: Node }): Cause[] => {
    if (expression.type === "CallExpression") return this.#causes(expression);
    return expression.type === "Identifier" && this.isUnknownGlobal(expression) ? [true] : [];
  };

  /** The argument that a built-in method of this name would call. In the shell, most of those block instead. */
  #callbackOf(call: Call): Node | undefined {
    const { property } = calleeOf(call);
    if (!property) return undefined;
    const name = keyName(property);
    const otherPosition = name === undefined ? 0 : CALLBACK_POSITIONS.get(name);
    const position = CALLBACK_METHODS.has(name ?? "") ? 0 : this.meetsOthersPromises ? otherPosition : undefined;
    const argument = position === undefined ? undefined : call.arguments?.[position]?.expression;
    return argument && !/^(Object|Array)Expression|Literal$/.test(argument.type) ? argument : undefined;
  }

  /** What calling `value` depends on. */
  #valueCauses(value: Node): Cause[] {
    if (isFunction(value)) return [value];
    if (this.isPlainGlobal(value)) return [];
    return [value.type === "Identifier" && this.#defined.has(variable(value)) ? variable(value) : true];
  }
}

function calleeOf(call: Call): Node {
  return withoutChain(withoutParentheses(call.callee ?? call.tag));
}

function isStandardClass(name: string): boolean {
  return PLATFORM_NAMES.has(name) && /^[A-Z]/.test(name);
}
