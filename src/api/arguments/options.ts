// The driver skips an option whose type it does not expect, such as `upsert: 1` or `limit: Long("5")`.
// Here each one is converted or refused, so that none is lost without a word.
import { type Document, MongoInvalidArgumentError, ReadConcern } from "mongodb";
import { isDocument, isNumeric } from "../../base/value-kinds.ts";
import type { Context } from "../context.ts";
import { kindOf, plainFields } from "./documents.ts";
import { withDecoding } from "./decoding.ts";
import { warnOfNumberLikeKeys } from "./key-order.ts";
import type { Scope } from "../scope.ts";
import { withWriteConcern } from "./concerns.ts";

type Converter = (name: string, value: unknown, context: Context) => unknown;

function refuse(name: string, expected: string, value: unknown): never {
  throw new MongoInvalidArgumentError(`"${name}" must be ${expected}, not ${kindOf(value)}`);
}

/** Takes a number of any type, BSON's among them. */
export function toNumber(name: string, value: unknown): number {
  const number = isNumeric(value) ? Number(`${value}`) : NaN;
  return Number.isNaN(number) ? refuse(name, "a number", value) : number;
}

/** Takes a boolean, or a number as the server would. */
function toFlag(name: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  return isNumeric(value) ? toNumber(name, value) !== 0 : refuse(name, "true or false", value);
}

function toDocument(name: string, value: unknown): Document {
  return isDocument(value) ? value : refuse(name, "a document", value);
}

/**
 * The driver reduces a plain document to its `level`, and so would drop `atClusterTime`. It keeps a `ReadConcern`
 * whole.
 */
function toReadConcern(name: string, value: unknown): unknown {
  if (typeof value === "string") return value;
  const fields = plainFields(value);
  if (!isDocument(fields)) return refuse(name, "a level or a document", value);
  const given = Object.entries(fields).filter(([, field]) => field !== undefined && field !== null);
  return given.length > 0 ? Object.setPrototypeOf(Object.fromEntries(given), ReadConcern.prototype) : value;
}

function toOrderedKeys(_name: string, value: unknown, context: Context): unknown {
  warnOfNumberLikeKeys(context, value);
  return value;
}

function each(converter: Converter, names: string): [string, Converter][] {
  return names.split(" ").map((name) => [name, converter]);
}

const CONVERTERS: ReadonlyMap<string, Converter> = new Map([
  ...each(toNumber, "limit skip batchSize maxTimeMS maxAwaitTimeMS"),
  ...each(toFlag, "upsert multi justOne remove new returnNewDocument returnOriginal ordered bypassDocumentValidation"),
  ...each(toFlag, "allowDiskUse allowPartialResults awaitData noCursorTimeout oplogReplay returnKey showRecordId"),
  ...each(toFlag, "singleBatch tailable verboseResults rawData"),
  ...each(toDocument, "collation"),
  ...each(toReadConcern, "readConcern"),
  ...each(toOrderedKeys, "sort hint min max"),
]);

/** Gives a copy of the options with the types that the driver expects, less those that are null or undefined. */
export function convertOptions<Options extends Document>(context: Context, given: Options): Options {
  const options: Document = {};
  for (const [name, value] of Object.entries(given)) {
    // `explain: false` is dropped too: the driver takes it for the verbosity "queryPlanner", and would not run the
    // operation.
    if (value === undefined || value === null || (name === "explain" && !value)) continue;
    const convert = CONVERTERS.get(name);
    options[name] = convert === undefined ? value : convert(name, value, context);
  }
  return options as Options;
}

/** The other options that some read or write knows. */
const PASSED_ON: ReadonlySet<string> = new Set(
  `arrayFilters authdb comment cursor dbName explain forceServerObjectId includeResultMetadata let out projection
  readPreference readPreferenceTags maxStalenessSeconds hedge returnDocument session signal timeout timeoutMS
  writeConcern bsonRegExp checkKeys enableUtf8Validation fieldsAsRaw ignoreUndefined promoteBuffers promoteLongs
  promoteValues raw serializeFunctions useBigInt64`.split(/\s+/),
);

/** The driver ignores a misspelt option, such as `upsret`. `further` are the names that only this method takes. */
export function warnOfUnknownOptions(context: Context, method: string, options: Document, further = ""): void {
  for (const name in options) {
    if (CONVERTERS.has(name) || PASSED_ON.has(name) || options[name] === undefined) continue;
    if (!further.split(" ").includes(name)) {
      context.warn(`${method}() has no option ${JSON.stringify(name)}. Check its spelling`);
    }
  }
}

/** No deletion can be sorted, though an update can be from MongoDB 8.0 on. The driver leaves the option out. */
export function warnOfSortedDeletion(context: Context, options: Document): void {
  if (options.sort === undefined) return;
  context.warn('deleteOne ignores "sort", and deletes any one match. To choose it, use findOneAndDelete()');
}

export const FUNCTIONS_ARE_STORED = "serializeFunctions: false is ignored, and functions are stored as code";

/** Turns what a script gave as the options of a read or a write into the driver's. */
export function crudOptions<Options extends Document>(scope: Scope, method: string, given?: Options | null): Options {
  const isGiven = isDocument(given);
  if (given && !isGiven) {
    scope.context.warn(`${method}() takes its options as a document, and ignores ${kindOf(given)}`);
  }
  const converted = isGiven ? convertOptions(scope.context, withWriteConcern(given)) : undefined;
  if (converted !== undefined) warnOfUnknownOptions(scope.context, method, converted);
  // Functions have been turned into code on their way here.
  if (converted?.serializeFunctions === false) scope.context.warn(FUNCTIONS_ARE_STORED);
  return withDecoding(scope.connection.decoding, method, scope.options<Options>(converted));
}
