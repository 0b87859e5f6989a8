// server: none
const id = "5f1d7f3e9c4b2a0012345678";
const uuid = "01234567-89ab-4def-8123-456789abcdef";

check("ObjectId with and without new", () => [ObjectId(id), new ObjectId(id), ObjectId(id) instanceof ObjectId]);
check(
  "ObjectId methods",
  () => [
    ObjectId(id).toString(),
    ObjectId(id).toHexString(),
    ObjectId(id).getTimestamp(),
    ObjectId(id).equals(id),
    ObjectId.isValid("zz"),
  ],
);
check("ObjectId from time", () => [ObjectId.createFromTime(86400), ObjectId.createFromHexString(id)]);
check("ObjectId refuses bad text", () => ObjectId("nope"));
check("NumberInt", () => [NumberInt(7), NumberInt("8"), NumberInt(), Int32(9), NumberInt(7) + 1]);
check("NumberLong", () => [NumberLong("9007199254740993"), NumberLong(5), NumberLong(), Long("-3"), Long(1, 1)]);
check(
  "Long methods",
  () => [Long("5").add(2), Long("5").toNumber(), Long("5").toString(), Long.fromNumber(2 ** 40), Long("7").toBigInt()],
);
check(
  "NumberDecimal",
  () => [NumberDecimal("1.10"), NumberDecimal("1E+3"), Decimal128("-0.00"), NumberDecimal("1.10").toString()],
);
check("NumberDecimal refuses bad text", () => NumberDecimal("one"));
check("Double", () => [Double(1), Double(1.5), Double(1).valueOf()]);
check(
  "ISODate spellings",
  () =>
    [
      "2024-03-01",
      "20240301",
      "2024-03-01T10:20",
      "2024-03-01 10:20:30",
      "2024-03-01T10:20:30.4Z",
      "2024-03-01T10:20:30+0530",
      "2024-03-01T10:20:30-03:00",
      "20240301T102030Z",
    ].map((text) => ISODate(text)),
);
check("ISODate refuses other text", () => ISODate("first of March"));
check("Date", () => [new Date(0), typeof Date(), ISODate() instanceof Date]);
check("Timestamp", () => [Timestamp(1, 2), Timestamp({ t: 3, i: 4 }), Timestamp(), Timestamp(Long("4294967301"))]);
check(
  "BinData and HexData",
  () => [
    BinData(0, "AQID"),
    HexData(0, "010203"),
    BinData(128, "/w=="),
    Binary(Buffer.from([1, 2]), 1),
    BinData(0, "AQID").length(),
  ],
);
check(
  "UUID",
  () => [UUID(uuid), UUID(uuid.replaceAll("-", "")), UUID().sub_type, BinData(4, "ASNFZ4mrTe+BI0VniavN7w==")],
);
check("legacy UUIDs", () => [LegacyJavaUUID(uuid), LegacyCSharpUUID(uuid), LegacyPythonUUID(uuid)]);
check("MD5", () => MD5("0123456789abcdef0123456789abcdef"));
check(
  "vectors",
  () => [Binary.fromInt8Array(new Int8Array([1, -2])), Binary.fromFloat32Array(new Float32Array([0.5]))],
);
check("MinKey and MaxKey", () => [MinKey(), MaxKey(), new MinKey()]);
// The function's own text is printed, so its layout must stay.
// deno-fmt-ignore
check("Code", () => [Code("x + 1"), Code("x + y", { y: 2 }), Code(function () { return 1; })]);
check("DBRef", () => [DBRef("people", 1), DBRef("people", ObjectId(id), "hr")]);
check("regular expressions and symbols", () => [/a.b/i, BSONRegExp("a.b", "xi"), BSONSymbol("s")]);
check("bsonsize", () => [bsonsize({}), bsonsize({ a: 1 }), bsonsize({ a: "xyz", b: [1.5] })]);
check(
  "EJSON.stringify",
  () => EJSON.stringify({ id: ObjectId(id), at: new Date(0), n: Long("5"), d: NumberDecimal("1.5"), u: UUID(uuid) }),
);
check(
  "EJSON.stringify, canonical",
  () => EJSON.stringify({ i: 1, f: 1.5, at: new Date(0) }, null, 2, { relaxed: false }),
);
check(
  "EJSON.parse",
  () =>
    EJSON.parse(`{"a":{"$oid":"${id}"},"b":{"$date":"2024-01-01T00:00:00Z"},"c":{"$numberLong":"7"}}`, {
      relaxed: false,
    }),
);
check(
  "EJSON.serialize and deserialize",
  () => [EJSON.serialize({ a: MinKey() }), EJSON.deserialize({ a: { $numberDecimal: "2" } })],
);
check(
  "JSON.stringify",
  () => JSON.stringify({ id: ObjectId(id), at: new Date(0), u: UUID(uuid), d: NumberDecimal("1.5") }),
);
check("print joins its arguments", () => print("a", 1, { b: [2] }, null));
check("printjson", () => printjson({ a: 1, b: { c: [1, 2], d: "x" }, e: [] }));
check("printjson of a string", () => printjson("text"));
check("console.log", () => console.log("hi", { at: new Date(0), id: ObjectId(id) }));
check("a long line breaks", () => ({ first: "x".repeat(30), second: "y".repeat(30), third: "z".repeat(30) }));
check("numbers line up in columns", () => Array.from({ length: 30 }, (_, i) => i * 37));
check("odd keys and quotes", () => ({ "a-b": "it's", "": 'say "x"', $set: "line\nbreak", 1: -0 }));
check("a cycle", () => {
  const a = { name: "a" };
  a.self = a;
  return a;
});
check(
  "config defaults",
  () =>
    ["displayBatchSize", "inspectDepth", "inspectCompact", "maxTimeMS", "showStackTraces"].map((key) =>
      config.get(key)
    ),
);
