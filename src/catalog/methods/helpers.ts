// The help of the globals that live wholly in the sandbox, keyed by their path from the global object.
import type { Help } from "./types.ts";

type Row = [summary: string, example: string, options?: Record<string, string>];

export interface HelperGroup {
  title: string;
  helpers: Record<string, Help>;
}

function group(title: string, rows: Record<string, Row>): HelperGroup {
  const entries = Object.entries(rows).map((
    [name, [summary, example, options]],
  ) => [name, { summary, example, options }]);
  return { title, helpers: Object.fromEntries(entries) };
}

const ID = '"65a1b2c3d4e5f60718293a4b"';
const GUID = '"0e3f1c52-7b1a-4c0e-9d55-2f6a8b7c9d10"';
const SUBTYPE = "0 for plain bytes, 4 for a UUID, 128 to 255 for kinds of your own";
const RELAXED = { relaxed: "false to write out the type of every number and date" };

const BSON_HELPERS = group("BSON helpers", {
  ObjectId: ["Makes a 12-byte id, a new one unless it is given", `ObjectId(${ID})`, {
    id: "24 hex digits, or a time in seconds",
  }],
  "ObjectId.createFromTime": ["Makes the lowest id of a second", "ObjectId.createFromTime(Date.UTC(2024, 0) / 1000)"],
  "ObjectId.createFromHexString": ["Makes an id from 24 hex digits", `ObjectId.createFromHexString(${ID})`],
  "ObjectId.createFromBase64": ["Makes an id from 16 base64 digits", 'ObjectId.createFromBase64("ZaGyw9Tl9gcYKTpL")'],
  "ObjectId.isValid": ["Tells whether an id can be made from a value", `ObjectId.isValid(${ID})`],
  "ObjectId.prototype.getTimestamp": ["Gives the time at which the id was made", "ObjectId().getTimestamp()"],
  "ObjectId.prototype.toHexString": ["Gives the 24 hex digits", "ObjectId().toHexString()"],
  "ObjectId.prototype.equals": ["Tells whether two ids are the same", `ObjectId().equals(${ID})`],
  ISODate: ["Makes a date from ISO 8601 text, or gives the time now", 'ISODate("2024-03-01T12:00:00Z")', {
    text: "a date, perhaps with a time; UTC unless it names an offset",
  }],
  NumberInt: ["Makes a 32-bit integer", "NumberInt(42)"],
  Int32: ["Makes a 32-bit integer", "Int32(42)"],
  NumberLong: ["Makes a 64-bit integer; give large ones as strings", 'NumberLong("9007199254740993")'],
  Long: ["Makes a 64-bit integer, from a string or from its low and high halves", 'Long("9007199254740993")'],
  "Long.fromNumber": ["Makes a 64-bit integer from a number", "Long.fromNumber(42)"],
  "Long.fromString": ["Makes a 64-bit integer from its digits", 'Long.fromString("9007199254740993")'],
  "Long.prototype.add": ["Adds without losing digits", 'Long("9007199254740993").add(1)'],
  "Long.prototype.subtract": ["Subtracts without losing digits", 'Long("9007199254740993").subtract(1)'],
  "Long.prototype.toNumber": ["Gives the nearest JavaScript number", 'Long("42").toNumber()'],
  "Long.prototype.toBigInt": ["Gives the same value as a bigint", 'Long("42").toBigInt()'],
  Double: ["Makes a number that is stored as a double even if it is whole", "Double(3)"],
  NumberDecimal: ["Makes a decimal of up to 34 digits; give it as a string", 'NumberDecimal("19.99")'],
  Decimal128: ["Makes a decimal of up to 34 digits from a string", 'Decimal128("19.99")'],
  Timestamp: ["Makes a position in the oplog", "Timestamp({ t: 1700000000, i: 1 })", {
    t: "seconds from 1970",
    i: "the order within that second",
  }],
  UUID: ["Makes a UUID, a random one unless it is given", `UUID(${GUID})`],
  LegacyJavaUUID: ["Makes a UUID in the byte order of the old Java driver", `LegacyJavaUUID(${GUID})`],
  LegacyCSharpUUID: ["Makes a UUID in the byte order of the old C# driver", `LegacyCSharpUUID(${GUID})`],
  LegacyPythonUUID: ["Makes a UUID in the byte order of the old Python driver", `LegacyPythonUUID(${GUID})`],
  Binary: ["Makes binary data from bytes", 'Binary(Buffer.from("hello"))', {
    bytes: "a Buffer or a Uint8Array",
    subtype: SUBTYPE,
  }],
  "Binary.createFromBase64": ["Makes binary data from base64", 'Binary.createFromBase64("aGVsbG8=", 0)'],
  "Binary.createFromHexString": ["Makes binary data from hex digits", 'Binary.createFromHexString("00ff", 0)'],
  "Binary.fromFloat32Array": ["Makes a vector of 32-bit floats", "Binary.fromFloat32Array(new Float32Array([0.5, 1]))"],
  BinData: ["Makes binary data from a subtype and base64", 'BinData(0, "aGVsbG8=")', { subtype: SUBTYPE }],
  HexData: ["Makes binary data from a subtype and hex digits", 'HexData(0, "00ff")', { subtype: SUBTYPE }],
  MD5: ["Makes binary data of the MD5 subtype from hex digits", 'MD5("5d41402abc4b2a76b9719d911017c592")'],
  Code: ["Makes JavaScript code to be stored, with a scope if one is given", 'Code("function () { return 1; }")'],
  DBRef: ["Makes a reference to a document", `DBRef("orders", ObjectId(${ID}))`, {
    collection: "the collection's name",
    id: "the document's _id",
    db: "the database, if it is another",
  }],
  BSONRegExp: ["Makes a regular expression in the server's own dialect", 'BSONRegExp("^a b", "ix")'],
  BSONSymbol: ["Makes a symbol, an obsolete kind of string", 'BSONSymbol("a")'],
  MinKey: ["Makes the value that sorts before all others", "MinKey()"],
  MaxKey: ["Makes the value that sorts after all others", "MaxKey()"],
  bsonsize: ["Gives a document's size in bytes", "bsonsize({ a: 1 })"],
  EJSON: ["Reads and writes Extended JSON, which keeps BSON types", "EJSON.stringify({ at: ISODate() })"],
  "EJSON.stringify": [
    "Writes a value as Extended JSON",
    "EJSON.stringify({ n: 1 }, null, 2, { relaxed: false })",
    RELAXED,
  ],
  "EJSON.parse": ["Reads Extended JSON", `EJSON.parse('{ "n": { "$numberLong": "5" } }')`, {
    relaxed: "false to keep numbers in their BSON types",
  }],
  "EJSON.serialize": ["Turns BSON values into plain objects", "EJSON.serialize({ at: ISODate() })", RELAXED],
  "EJSON.deserialize": [
    "Turns such objects back into BSON values",
    'EJSON.deserialize({ $date: "2024-03-01T00:00:00Z" })',
  ],
});

const LEGACY_HELPERS = group("Helpers of the old mongo shell", {
  tojson: ["Gives a value as text, laid out as the old shell did", "tojson({ a: 1 })", {
    indent: "what each line starts with",
    oneLine: "true for one line",
  }],
  tojsononeline: ["Gives a value as one line of text", "tojsononeline({ a: 1 })"],
  printjsononeline: ["Prints a value on one line", "printjsononeline({ a: 1 })"],
  cat: ["Gives the text of a file", 'cat("notes.txt")'],
  ls: ["Lists a folder", 'ls(".")'],
  pwd: ["Gives the working folder", "pwd()"],
  hostname: ["Gives this machine's name", "hostname()"],
  getHostName: ["The same as hostname()", "getHostName()"],
  _getEnv: ["Gives an environment variable, or an empty string", '_getEnv("HOME")'],
  hex_md5: ["Gives the MD5 hash of a string, in hex", 'hex_md5("hello")'],
  md5sumFile: ["Gives the MD5 hash of a file, in hex", 'md5sumFile("notes.txt")'],
  fileExists: ["Tells whether there is a file or a folder at a path", 'fileExists("notes.txt")'],
  listFiles: ["Lists a folder, with the kind and size of each entry", 'listFiles(".")'],
  mkdir: ["Makes a folder, and any that are missing above it", 'mkdir("out/daily")'],
  removeFile: ["Removes a file or a folder, and tells whether it was there", 'removeFile("out/old.json")'],
  cd: ["Changes the working folder", 'cd("scripts")'],
  friendlyEqual: ["Tells whether two values are equal, as assert.eq judges", "friendlyEqual({ a: 1 }, { a: 1 })"],
  _rand: ["The same as Random.rand()", "_rand()"],
  "Random.rand": ["Gives a random number from 0 up to 1", "Random.rand()"],
  "Random.randInt": ["Gives a random whole number below a limit", "Random.randInt(10)"],
  "Random.setRandomSeed": ["Seeds Random, so that its numbers repeat from run to run", "Random.setRandomSeed(7)"],
  "Random.srand": ["The same as Random.setRandomSeed()", "Random.srand(7)"],
  isNumber: ["Tells whether a value is a JavaScript number", "isNumber(1)"],
  isString: ["Tells whether a value is a string", 'isString("a")'],
  isObject: ["Tells whether a value is an object", "isObject({})"],
  DBQuery: ["Holds shellBatchSize, the old name of the displayBatchSize setting", "DBQuery.shellBatchSize = 50"],
  "Object.bsonsize": ["Gives a document's size in bytes, or 0 for null", "Object.bsonsize({ a: 1 })"],
  "Object.extend": ["Copies fields into the first object; deeply, given true", "Object.extend({ a: 1 }, { b: 2 })"],
  "Object.merge": [
    "Gives a new object with the fields of two; deep copies, given true",
    "Object.merge({ a: 1 }, { b: 2 })",
  ],
  "Object.keySet": ["Gives the names of an object's fields", "Object.keySet({ a: 1 })"],
  "Array.shuffle": ["Puts a list in a random order, and gives it", "Array.shuffle([1, 2, 3])"],
  "Array.sum": ["Adds up a list, exactly if it has Decimal128 or Long values", "Array.sum([1, 2, 3])"],
  "Array.avg": ["Gives the mean of a list", "Array.avg([1, 2, 3])"],
  "Array.stdDev": ["Gives the standard deviation of a list", "Array.stdDev([1, 2, 3])"],
  "Array.contains": ["Tells whether a list holds a value", "Array.contains([1, 2], 2)"],
  "Array.unique": ["Gives a list without its repeats", "Array.unique([1, 1, 2])"],
  assert: ["Throws unless a value is truthy; it has Node's assertions too", 'assert(1 < 2, "out of order")'],
  "assert.eq": ["Throws unless two values are equal", 'assert.eq(1, NumberLong("1"), "counts differ")'],
  "assert.neq": ["Throws if two values are equal", "assert.neq(1, 2)"],
  "assert.docEq": [
    "Throws unless two documents are equal, in any order of keys",
    "assert.docEq({ a: 1, b: 2 }, { b: 2, a: 1 })",
  ],
  "assert.sameMembers": ["Throws unless two lists are equal, in any order", "assert.sameMembers([1, 2], [2, 1])"],
  "assert.lt": ["Throws unless the first value is less than the second", "assert.lt(1, 2)"],
  "assert.lte": ["Throws if the first value is greater than the second", "assert.lte(2, 2)"],
  "assert.gt": ["Throws unless the first value is greater than the second", "assert.gt(2, 1)"],
  "assert.gte": ["Throws if the first value is less than the second", "assert.gte(2, 2)"],
  "assert.contains": ["Throws unless a value is in a list", "assert.contains(2, [1, 2])"],
  "assert.between": ["Throws unless the second value lies between the other two", "assert.between(1, 2, 3)"],
  "assert.close": ["Throws unless two numbers agree to four decimal places", "assert.close(0.1 + 0.2, 0.3)"],
  "assert.isnull": ["Throws unless a value is null or undefined", "assert.isnull(null)"],
  "assert.commandWorked": ["Throws unless a reply reports success", 'assert.commandWorked(db.runCommand("ping"))'],
  "assert.commandFailed": ["Throws if a reply reports success", "assert.commandFailed({ ok: 0 })"],
  "assert.commandFailedWithCode": [
    "Throws unless a reply reports a failure with this code, or one of these",
    "assert.commandFailedWithCode({ ok: 0, code: 26 }, [26, 27])",
  ],
  "assert.throws": ["Throws unless a function throws, and gives its error", 'assert.throws(JSON.parse, ["{"])'],
  "assert.writeOK": ["Throws unless a write was accepted", "assert.writeOK(db.orders.insertOne({}))"],
  "assert.soon": ["Calls a function until it gives true", "assert.soon(() => db.hello().isWritablePrimary)", {
    message: "what the error says",
    timeout: "how many milliseconds to try for; 5 minutes by default",
    interval: "the milliseconds between tries; 200 by default",
  }],
});

export const HELPER_GROUPS: Readonly<Record<string, HelperGroup>> = { bson: BSON_HELPERS, legacy: LEGACY_HELPERS };

/** For a global that makes a value, the global whose prototype that value has. */
export const VALUE_CLASSES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    "ObjectId Int32 Long Double Decimal128 Timestamp Binary Code DBRef BSONRegExp BSONSymbol MinKey MaxKey Date"
      .split(" ").map((name) => [name, name]),
  ),
  ISODate: "Date",
  NumberInt: "Int32",
  NumberLong: "Long",
  NumberDecimal: "Decimal128",
  UUID: "Binary",
  BinData: "Binary",
  HexData: "Binary",
};

export function helperHelp(path: string): Help | undefined {
  return Object.values(HELPER_GROUPS).find(({ helpers }) => Object.hasOwn(helpers, path))?.helpers[path];
}
