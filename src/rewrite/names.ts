// Scripts share their realm with the shell and with Deno's own modules. `function process(doc) {}` or `const URL = "…"`
// must not take these globals from under them, so such a declaration is seen by the user's code alone.
export const PLATFORM_NAMES: ReadonlySet<string> = new Set(
  (`process Deno Buffer URL URLSearchParams TextEncoder TextDecoder performance self postMessage Array ArrayBuffer
  Atomics BigInt Boolean Date Error Function JSON Map Math Number Object Promise Proxy RangeError Reflect RegExp Set
  String Symbol TypeError Uint8Array WeakMap WeakSet crypto DataView FinalizationRegistry Float32Array Float64Array
  Int8Array Int32Array Intl Iterator SyntaxError WeakRef WebAssembly isFinite isNaN parseFloat parseInt
  ReferenceError Uint32Array`).split(/\s+/),
);

/** Those that some input has declared. Only rewritten code sees the user's value of them. */
export const shadowedNames: Set<string> = new Set();
