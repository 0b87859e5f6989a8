// The shell's code shares its realm with scripts, and must go on working after `var Map = …` or `URL = "…"`.
//
// A global `let` hides the global object's property of that name from all code. So when a script is about to take
// such a name, the built-in is pinned in one, and from then on scripts run in a `with` that leads past it.
import vm from "node:vm";

const BUILT_INS: readonly string[] = (
  "Array ArrayBuffer Atomics BigInt Boolean Buffer DataView Date Error FinalizationRegistry Float32Array " +
  "Float64Array Function Int8Array Int32Array Intl Iterator JSON Map Math Number Object Promise Proxy RangeError " +
  "Reflect RegExp Set String Symbol SyntaxError TextDecoder TextEncoder TypeError URL Uint8Array WeakMap WeakRef " +
  "WeakSet WebAssembly isFinite isNaN parseFloat parseInt performance"
).split(" ");

const MENTION = new RegExp(`\\b(?:${BUILT_INS.join("|")})\\b`, "g");
/** A declaration or an assignment, by the text around a name. A false alarm costs only some speed. */
const BEFORE_DECLARED = /\b(?:var|let|const|class|function)[\s*]+$/;
const AFTER_ASSIGNED = /^\s*=(?![=>])/;
const BEFORE_PROPERTY = /(?<!\b(?:globalThis|global|self|this))\.$/;
const REACH = 24;
/** Code that may still run when a later script starts: a function, or what follows a `load`. */
const MAY_RUN_LATER = /=>|\)\s*\{|\b(?:class|load)\b/;

const PAST_PINS = "$dmshPastPins";
const realm = globalThis as Record<string, unknown>;
const { assign, create, defineProperty, getOwnPropertyDescriptor } = Object;
const pastPins: object = create(null);
/** Names that code from before the first pin may yet read. It would not see a script's value, so they get no pin. */
const unpinnable: Record<string, true> = create(null);
const originals = BUILT_INS.map((name) => ({ name, original: realm[name] }));
let hasPins = false;

function pin(name: string): void {
  // No `let` can hide a property that is there for good.
  if (getOwnPropertyDescriptor(realm, name)?.configurable === false) return;
  if (!hasPins) defineProperty(realm, PAST_PINS, { value: pastPins });
  hasPins = true;
  defineProperty(pastPins, name, { get: () => realm[name], set: (value) => realm[name] = value });
  const initialize = vm.runInThisContext(`let ${name}; (original) => ${name} = original`);
  initialize(originals.find((each) => each.name === name)!.original);
}

/** Pins the built-ins whose names this source takes for itself. */
export function pinBuiltIns(source: string): void {
  const mentioned: Record<string, true> = create(null);
  for (const { 0: name, index } of source.matchAll(MENTION)) {
    if (name in pastPins || name in unpinnable) continue;
    mentioned[name] = true;
    const before = source.slice(index < REACH ? 0 : index - REACH, index);
    const after = source.slice(index + name.length, index + name.length + REACH);
    if (BEFORE_DECLARED.test(before) || (AFTER_ASSIGNED.test(after) && !BEFORE_PROPERTY.test(before))) pin(name);
  }
  if (!hasPins && MAY_RUN_LATER.test(source)) assign(unpinnable, mentioned);
}

/** After a TypeError, which they may have caused: pins the built-ins that were replaced unpinned, and says so. */
export function pinReplacedBuiltIns(): string | undefined {
  const replaced = originals.filter(({ name, original }) => !(name in pastPins) && realm[name] !== original);
  if (replaced.length === 0) return undefined;
  for (const { name } of replaced) pin(name);
  return `The shell needs the built-in ${
    replaced.map(({ name }) => name).join(", ")
  }, which the script has replaced. ` +
    "From now on, only new code sees the script's value.";
}

/** The global that scripts must run within, once there are pins, to see their own values under those names. */
export function pastPinsName(): string | undefined {
  return hasPins ? PAST_PINS : undefined;
}
