// The shell's code shares its realm with scripts, and must go on working after `var Map = …` or `URL = "…"`.
//
// A global `const` hides the global object's property of that name from all code. So when a script is about to take
// such a name, the built-in is pinned in one, and from then on scripts run in a `with` that leads past it.
import vm from "node:vm";

const BUILT_INS: readonly string[] = (
  "Array ArrayBuffer Atomics BigInt Boolean Buffer DataView Date Deno Error FinalizationRegistry Float32Array " +
  "Float64Array Function Int8Array Int32Array Intl Iterator JSON Map Math Number Object Promise Proxy RangeError " +
  "Reflect RegExp Set String Symbol SyntaxError TextDecoder TextEncoder TypeError URL Uint8Array WeakMap WeakRef " +
  "WeakSet WebAssembly isFinite isNaN parseFloat parseInt performance"
).split(" ");

const NAME = `(${BUILT_INS.join("|")})`;
/** A declaration or an assignment. A false alarm costs only some speed. */
const TAKEN = new RegExp(
  `\\b(?:var|let|const|class|function)[\\s*]+${NAME}(?![\\w$])|` +
    `(?<![\\w$]|(?<!\\b(?:globalThis|global|self|this))\\.)${NAME}\\s*=(?![=>])`,
  "g",
);

const PAST_PINS = "$dmshPastPins";
const realm = globalThis as Record<string, unknown>;
const { create, defineProperty } = Object;
const pastPins: object = create(null);
let hasPins = false;

function pin(name: string): void {
  if (!hasPins) defineProperty(realm, PAST_PINS, { value: pastPins });
  hasPins = true;
  defineProperty(pastPins, name, { get: () => realm[name], set: (value) => realm[name] = value });
  vm.runInThisContext(`const ${name} = this.${name};`);
}

/** Pins the built-ins whose names this source takes for itself. */
export function pinBuiltIns(source: string): void {
  for (const [, declared, assigned] of source.matchAll(TAKEN)) {
    if (!((declared ?? assigned) in pastPins)) pin(declared ?? assigned);
  }
}

/** The global that scripts must run within, once there are pins, to see their own values under those names. */
export function pastPinsName(): string | undefined {
  return hasPins ? PAST_PINS : undefined;
}
