import * as bson from "bson";
import { installBsonPrinting, uuidText } from "../../inspect/bson-text.ts";
import { inheritWholeHooks } from "../../inspect/whole.ts";
import { expectType, invalidInput } from "./arguments.ts";
import * as binaries from "./binaries.ts";
import { createEjson } from "../ejson/ejson.ts";
import { storedSize } from "../encoding/encode.ts";
import { makeIsoDate } from "../dates.ts";
import * as numbers from "./numbers.ts";
import { installOperators } from "./operators.ts";
import { reference } from "../references.ts";
import { onWarning } from "../warnings.ts";

type Maker = (...args: never[]) => unknown;
type Class = { prototype: object };

const binaryToString = bson.Binary.prototype.toString;

/** A function that works with and without `new`, and for which `instanceof` means what it does for `type`. */
function helper(name: string, make: Maker, type?: Class, statics: object = {}): unknown {
  const made = function (...args: never[]) {
    const value = make(...args);
    return new.target && new.target !== made ? Object.setPrototypeOf(value, new.target.prototype) : value;
  };
  Object.defineProperty(made, "name", { value: name });
  if (type) made.prototype = type.prototype;
  for (const [key, value] of Object.entries(statics)) {
    Object.defineProperty(made, key, { value, writable: true, configurable: true });
  }
  return made;
}

/** A class's own static members, with the methods bound to it. */
function staticsOf(type: Class): Record<string, unknown> {
  const names = Object.getOwnPropertyNames(type).filter((name) => !["length", "name", "prototype"].includes(name));
  return Object.fromEntries(names.map((name) => {
    const member = Reflect.get(type, name);
    return [name, typeof member === "function" ? member.bind(type) : member];
  }));
}

function checkedSeconds(seconds: number): number {
  if (seconds >= 0 && seconds < 2 ** 32) return seconds;
  throw invalidInput(`An ObjectId's time is in seconds from 1970, below 2^32, but got ${seconds}`);
}

function makeObjectId(id?: unknown): bson.ObjectId {
  if (typeof id === "number") return new bson.ObjectId(bson.ObjectId.generate(checkedSeconds(id)));
  expectType("ObjectId", "an id", id, ["undefined", "string", "number", "object"]);
  return new bson.ObjectId(id as string);
}

function makeCode(code: unknown = "", scope?: unknown): bson.Code {
  expectType("Code", "code", code, ["string", "function"]);
  expectType("Code", "a scope", scope, ["undefined", "object"]);
  return new bson.Code(code as string, scope as bson.Document);
}

function makeReference(collection?: unknown, id?: unknown, db?: unknown, fields?: bson.Document): bson.DBRef {
  expectType("DBRef", "a collection name", collection, ["string"]);
  if (id === undefined) throw invalidInput("DBRef() needs an id after the collection name");
  expectType("DBRef", "a database name", db, ["undefined", "string"]);
  return reference(bson, collection as string, id, db as string | undefined, fields);
}

function bsonsize(document?: unknown): number {
  expectType("bsonsize", "a document", document, ["object"]);
  return storedSize(document as object);
}

function patchPrototypes(): void {
  installBsonPrinting(bson);
  installOperators();
  inheritWholeHooks();
  Object.defineProperty(bson.ObjectId.prototype, "str", {
    configurable: true,
    get(this: bson.ObjectId) {
      return this.toHexString();
    },
  });
  // A UUID's bytes are not UTF-8, and one read from the server gives its dashed form already.
  bson.Binary.prototype.toString = function toString(encoding) {
    return (encoding === undefined ? uuidText(this) : undefined) ?? binaryToString.call(this, encoding);
  };
}

/**
 * The shell's BSON helpers, by their global names. This also changes how this realm's BSON values print and compare.
 * `warn` hears of a value that had to change, once for each kind of change.
 */
export function createBsonGlobals(warn: (message: string) => void): Record<string, unknown> {
  onWarning(warn);
  patchPrototypes();
  const globals: Record<string, unknown> = { EJSON: createEjson(), bsonsize };
  const addAlias = (name: string, make: Maker, type?: Class) => globals[name] = helper(name, make, type);
  const addClass = (name: keyof typeof bson, make: Maker, statics?: object) => {
    const type = bson[name] as Class;
    globals[name] = helper(name, make, type, { ...staticsOf(type), ...statics });
  };

  addClass("ObjectId", makeObjectId, {
    createFromTime: (seconds: number) => bson.ObjectId.createFromTime(checkedSeconds(seconds)),
  });
  addClass("Int32", (value: unknown) => numbers.makeInt32(value));
  addClass("Long", numbers.makeLong, numbers.CHECKED_LONG_STATICS);
  addClass("Double", numbers.makeDouble);
  addClass("Decimal128", (value: string) => new bson.Decimal128(value));
  addClass("Timestamp", numbers.makeTimestamp);
  addClass("Binary", binaries.makeBinary, binaries.CHECKED_BINARY_STATICS);
  addClass("Code", makeCode);
  addClass("DBRef", makeReference);
  addClass("BSONRegExp", (pattern: string, options?: string) => new bson.BSONRegExp(pattern, options));
  addClass("BSONSymbol", (value: string) => new bson.BSONSymbol(value));
  // With toBSON, the two may be written without a call, as in the old shell.
  addClass("MinKey", () => new bson.MinKey(), { toBSON: () => new bson.MinKey() });
  addClass("MaxKey", () => new bson.MaxKey(), { toBSON: () => new bson.MaxKey() });

  addAlias("NumberInt", numbers.makeNumberInt, bson.Int32);
  addAlias("NumberLong", numbers.makeNumberLong, bson.Long);
  addAlias("NumberDecimal", numbers.makeNumberDecimal, bson.Decimal128);
  addAlias("ISODate", makeIsoDate);
  addAlias("BinData", binaries.makeBinData, bson.Binary);
  addAlias("HexData", binaries.makeHexData, bson.Binary);
  addAlias("MD5", binaries.makeMd5, bson.Binary);
  addAlias("UUID", binaries.makeUuid, bson.Binary);
  for (const name of Object.keys(binaries.LEGACY_UUID_ORDERS) as (keyof typeof binaries.LEGACY_UUID_ORDERS)[]) {
    addAlias(name, (text: unknown) => binaries.makeLegacyUuid(name, text), bson.Binary);
  }
  return globals;
}
