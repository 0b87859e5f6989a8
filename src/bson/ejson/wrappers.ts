// The Extended JSON wrappers, such as `{ $binary: … }`, of the rarer types. ./writer.ts writes the common ones
// directly.
import type { Binary, BSONRegExp, BSONSymbol, Code, DBRef, Timestamp } from "bson";
import { StoredType, type StoredValue } from "../../base/stored/form.ts";
import type { BsonValue } from "../../inspect/bson-text.ts";

/** Has the name of the bson package's error, which scripts match on. That package is not loaded here. */
export class BSONError extends Error {
  override name = "BSONError";
}

/** A number that is part of a wrapper, and so is bare in canonical mode too. */
export class BareNumber {
  constructor(readonly value: number) {}
}

function patternWrapper(pattern: string, options: string, legacy: boolean): object {
  return legacy ? { $regex: pattern, $options: options } : { $regularExpression: { pattern, options } };
}

/** The wrapper of a JavaScript regular expression. */
export function regExpWrapper({ source, flags }: RegExp, legacy: boolean): object {
  const unknown = /[^imsu]/.exec(flags);
  if (unknown) throw new BSONError(`BSON has no regular expression flag "${unknown[0]}": leave it out of /${source}/`);
  return patternWrapper(source, flags, legacy);
}

/** The wrapper of a BSON value that is not a number or an ObjectId. */
export function bsonWrapper(value: BsonValue, legacy: boolean): object {
  switch (value._bsontype) {
    case "Binary": {
      const base64 = (value as Binary).toString("base64");
      const subType = (value as Binary).sub_type.toString(16).padStart(2, "0");
      return legacy ? { $binary: base64, $type: subType } : { $binary: { base64, subType } };
    }
    case "Timestamp": {
      // Before bson 6, which a script may have, it has no `t` and `i`.
      const { high, low } = value as Timestamp;
      return { $timestamp: { t: new BareNumber(high >>> 0), i: new BareNumber(low >>> 0) } };
    }
    case "BSONRegExp":
      return patternWrapper((value as BSONRegExp).pattern, (value as BSONRegExp).options, legacy);
    case "BSONSymbol":
      return { $symbol: (value as BSONSymbol).value };
    case "MinKey":
      return { $minKey: new BareNumber(1) };
    case "MaxKey":
      return { $maxKey: new BareNumber(1) };
    case "Code": {
      const { code, scope } = value as Code;
      return scope ? { $code: code, $scope: scope } : { $code: code };
    }
    case "DBRef": {
      const { collection, oid, db, fields } = value as DBRef;
      return { $ref: collection, $id: oid, ...(db ? { $db: db } : {}), ...fields };
    }
    default:
      throw new BSONError(`Cannot write the unknown BSON type ${String(value._bsontype)} as Extended JSON`);
  }
}

/**
 * The wrapper for a stored type that the JavaScript value does not show. Undefined if the value's usual wrapper is
 * right.
 */
export function storedWrapper({ type, value, bytes }: StoredValue): object | undefined {
  switch (type) {
    case StoredType.Undefined:
      return { $undefined: true };
    case StoredType.Symbol:
      return { $symbol: value };
    case StoredType.DbPointer:
      return { $dbPointer: { $ref: (value as DBRef).collection, $id: (value as DBRef).oid } };
    case StoredType.Regex: {
      const [pattern, options] = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes).split("\0");
      return patternWrapper(pattern, [...options].sort().join(""), false);
    }
  }
}
