// What the rewriter knows about global names.

export function words(text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/));
}

/** Globals that give a plain value, when called and through their methods. */
export const PLAIN_GLOBALS: ReadonlySet<string> = words(`
  Array BigInt Boolean Buffer Date Error JSON Math Number Object Promise RangeError RegExp String Symbol TypeError
  console decodeURI decodeURIComponent encodeURI encodeURIComponent isFinite isNaN parseFloat parseInt structuredClone
  setTimeout setInterval clearTimeout clearInterval performance print printjson tojson require EJSON
  BinData BSONRegExp Code DBRef Decimal128 Double HexData Int32 ISODate Long MaxKey MD5 MinKey NumberDecimal NumberInt
  NumberLong ObjectId Timestamp UUID`);

/**
 * Scripts share their realm with the shell and with Deno's own modules. `function process(doc) {}` or `const URL = "…"`
 * must not take these globals from under them, so such a declaration is seen by the user's code alone.
 */
export const PLATFORM_NAMES: ReadonlySet<string> = words(`
  process Deno Buffer URL URLSearchParams TextEncoder TextDecoder performance self postMessage Array ArrayBuffer
  Atomics BigInt Boolean Date Error Function JSON Map Math Number Object Promise Proxy RangeError Reflect RegExp Set
  String Symbol TypeError Uint8Array WeakMap WeakSet crypto DataView FinalizationRegistry Float32Array Float64Array
  Int8Array Int32Array Intl Iterator SyntaxError WeakRef WebAssembly isFinite isNaN parseFloat parseInt
  ReferenceError Uint32Array`);

/** Those that some input has declared. Only rewritten code sees the user's value of them. */
export const shadowedNames: Set<string> = new Set();
