import { createBsonGlobals } from "../../src/bson/helpers/globals.ts";
import { formatValue } from "../../src/inspect/format.ts";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";

/** Evaluates `code` with fresh helpers in scope. */
function run(code) {
  const warnings = [];
  const globals = createBsonGlobals((message) => warnings.push(message));
  const value = new Function(...Object.keys(globals), `return ${code}`)(...Object.values(globals));
  return { text: formatValue(value, { depth: 6, compact: 3, colors: false }), warnings };
}

function gives(cases, warningCount = 0) {
  for (const [code, expected] of Object.entries(cases)) {
    const { text, warnings } = run(code);
    assert.deepEqual([code, text, warnings.length], [code, expected, warningCount]);
  }
}

function refuses(expected, codes) {
  for (const code of codes) assert.throws(() => run(code), expected, code);
}

const INVALID_INPUT = { name: "MongoshInvalidInputError", code: "COMMON-10001" };
const ID = "0123456789abcdef01234567";
const UUID = "00112233-4455-4677-8899-aabbccddeeff";

Deno.test("helpers print as the calls that make them", () => {
  const calls = [
    `ObjectId('${ID}')`,
    "Int32(-7)",
    "Double(-0)",
    "Long('-9223372036854775808')",
    "Long('18446744073709551615', true)",
    "Decimal128('2.50')",
    "Timestamp({ t: 4294967295, i: 2 })",
    "ISODate('2024-02-29T23:59:59.999Z')",
    "ISODate('+010000-01-01T00:00:00.000Z')",
    "ISODate(Long('9223372036854775807'))",
    `UUID('${UUID}')`,
    "MD5('00ff')",
    "Binary.createFromBase64('AAE=', 128)",
    "Binary.createFromBase64('AQ==', 9)",
    "Binary.fromInt8Array(new Int8Array([ -1, 2 ]))",
    "Binary.fromFloat32Array(new Float32Array([ 1.5 ]))",
    "Binary.fromPackedBits(new Uint8Array([ 160 ]), 5)",
    "Code('f()', { n: 1 })",
    "DBRef('fs.files', 1, 'store', { note: 'x' })",
    "BSONRegExp('a b', 'ix')",
    "BSONSymbol('s')",
    "MinKey()",
    "MaxKey()",
  ];
  gives(Object.fromEntries(calls.map((call) => [call, call])));
});

Deno.test("helpers work with new, instanceof, statics and old spellings", () => {
  gives({
    "[new NumberLong(1) instanceof Long, Long(1) instanceof NumberLong, UUID() instanceof Binary]":
      "[ true, true, true ]",
    "new (class Id extends ObjectId { get mine() { return 1 } })().mine": "1",
    [`ObjectId('${ID}').str`]: ID,
    "ObjectId(60).getTimestamp()": "ISODate('1970-01-01T00:01:00.000Z')",
    "[Long.fromString('FF', 16), Long.ONE, Long(1, 1)]": "[ Long('255'), Long('1'), Long('4294967297') ]",
    "[NumberInt(), NumberInt('1e3'), NumberDecimal(Long(3))]": "[ Int32(0), Int32(1000), Decimal128('3') ]",
    [`UUID('${UUID}').toString()`]: UUID,
    [`LegacyJavaUUID('${UUID}').toString('hex')`]: "7746554433221100ffeeddccbbaa9988",
    [`LegacyCSharpUUID('${UUID}').toString('hex')`]: "33221100554477468899aabbccddeeff",
    "[bsonsize({ a: 'b' }), bsonsize({ a: MaxKey })]": "[ 14, 8 ]",
    "ISODate('20240229 2330-0130')": "ISODate('2024-03-01T01:00:00.000Z')",
    "[Long(5000000000), Long(-1)]": "[ Long('5000000000'), Long('-1') ]",
  });
});

Deno.test("a value that cannot be kept is refused", () => {
  refuses(INVALID_INPUT, [
    ...["2147483648", "'-2147483649'", "'12a'", "''", "NaN", "true", "Long(2 ** 40)"].map((text) =>
      `NumberInt(${text})`
    ),
    ...["'9223372036854775808'", "'x'", "1e19", "Infinity", "'1e999999999'"].map((text) => `NumberLong(${text})`),
    ...["2n ** 63n", "'-1', true", "2 ** 32, 1", "{}"].map((text) => `Long(${text})`),
    ...["2023-02-29", "1900-02-29", "2024-04-31", "2024-13-01", "2024-01-01T24:01", "2024-01-01T10:60", "2024"].map((
      text,
    ) => `ISODate('${text}')`),
    "ISODate(NaN)",
    "ISODate(Timestamp(1, 1))",
    "Binary.fromFloat32Array(new Float64Array(2))",
    "Binary.fromInt8Array([1])",
    "Long(1).add(2n ** 64n)",
    "Long.fromString('1x')",
    "Long.fromNumber(1e30)",
    "Double('x')",
    "ObjectId(true)",
    "ObjectId.createFromTime(Date.now())",
    "BinData(0, 'A!')",
    "BinData(256, 'AQ==')",
    "Binary([256])",
    "Binary.createFromHexString('0g')",
    "HexData(0, '012')",
    "UUID('1234')",
    "Timestamp('1', 2)",
    "DBRef('a')",
    "Code(5)",
    "bsonsize()",
  ]);
  refuses({ name: "BSONError" }, ["ObjectId('x')", "NumberDecimal('x')", "Timestamp(-1, 0)", "NumberLong('')"]);
});

Deno.test("a value that had to change draws one warning", () => {
  gives({
    "[NumberInt(1.9), NumberInt(-2.5)]": "[ Int32(1), Int32(-2) ]",
    "NumberLong('7.5')": "Long('7')",
    "NumberLong(9007199254740993)": "Long('9007199254740992')",
    "NumberLong(9223372036854775807)": "Long('9223372036854775807')",
    "NumberDecimal(0.1 + 0.2)": "Decimal128('0.30000000000000004')",
    "Timestamp(1.5, 1)": "Timestamp({ t: 1, i: 1 })",
    "Double(Long('9007199254740993'))": "Double(9007199254740992)",
    "'' + Decimal128('1.10')": "1.10",
    "Decimal128('1.00000000000000000001') * 2": "2",
  }, 1);
});

Deno.test("BSON numbers compare and calculate as numbers, and keep their digits as text", () => {
  gives({
    "[Long(10) < Long(9), Decimal128('10.0') < Decimal128('9.5'), Long(10) > Decimal128('9.5')]":
      "[ false, false, true ]",
    "Long('9007199254740993') > Long('9007199254740992')": "true",
    "Decimal128('9007199254740993') > 9007199254740992": "true",
    "Timestamp(1700000000, 10) > Timestamp(1700000000, 9)": "true",
    "[Long(5) + 1, Long(5) * Long(2), Decimal128('1.5') + 1]": "[ 6, 10, 2.5 ]",
    "'' + Long('9007199254740993') + ` ${Long('-9007199254740993')} ${Decimal128('1.10')}`":
      "9007199254740993 -9007199254740993 1.10",
  });
  refuses(TypeError, ["Long('9007199254740993') + 1", "Long('9007199254740993') / 2"]);
});

Deno.test("a Long's methods take a BigInt and the other BSON numbers", () => {
  gives({
    "[3, '3', 3n, Int32(3), Double(3), Decimal128('3.0'), { low: 3, high: 0 }].map((n) => Long(5).add(n)).join()":
      "8,8,8,8,8,8,8",
    "[Long(5).equals(5n), Long(5).lessThan(Int32(6)), Long.fromValue(Int32(3))]": "[ true, true, Long('3') ]",
    "Long(1).add(Long('9007199254740993') * 2n)": "Long('18014398509481987')",
  });
});

Deno.test("a large double comes back from EJSON as the same number", () => {
  gives({
    "EJSON.stringify([2 ** 62, Double(2 ** 62), 1e18])":
      "[4.611686018427388e+18,4.611686018427388e+18,1000000000000000000]",
    "EJSON.stringify(2 ** 62, { relaxed: false })": '{"$numberDouble":"4611686018427388000"}',
  });
  const { EJSON } = createBsonGlobals(() => {});
  const random = seededRandom(8);
  for (let round = 0; round < 500; round++) {
    const number = (random.next() - 0.5) * 2 ** (52 + random.below(14));
    for (const relaxed of [true, false]) assert.equal(EJSON.parse(EJSON.stringify(number, { relaxed })), number);
    assert.equal(EJSON.deserialize(number), number);
  }
});

Deno.test("EJSON takes what the bson package takes, and keeps what is typed already", () => {
  const date = "ISODate('1970-01-01T00:00:00.005Z')";
  gives({
    "EJSON.deserialize({ $date: { $numberInt: '5' } })": date,
    "EJSON.deserialize({ $date: new Date(5) })": date,
    [`EJSON.deserialize({ $oid: ObjectId('${ID}') })`]: `ObjectId('${ID}')`,
    "EJSON.deserialize({ $timestamp: { t: { $numberLong: '1' }, i: Int32(2) } })": "Timestamp({ t: 1, i: 2 })",
    "EJSON.deserialize([/a/i, new Map([['b', 1]]), -0])": "[ BSONRegExp('a', 'i'), { b: 1 }, -0 ]",
    "EJSON.stringify({ a: 1, toJSON() { return this } })": '{"a":1}',
    "EJSON.stringify(process.getBuiltinModule('node:vm').runInNewContext('new Map([[`a`, 1]])'))": '{"a":1}',
  });
  refuses(
    { name: "BSONError" },
    [
      "{ $binary: { base64: 'AQ==', subtype: '80' } }",
      "{ $binary: { base64: 'AQ==' }, $type: '80' }",
      "{ $regularExpression: { pattern: 'a', flags: 'i' } }",
      "{ $regex: 'a', $options: 5 }",
      "{ $timestamp: { t: 1.5, i: 1 } }",
      "{ $timestamp: { t: 1, i: 1, lost: 1 } }",
      "{ $date: { $numberLong: '5', lost: 1 } }",
      "{ $date: '2023-2-30' }",
      "{ $date: 'item 1' }",
      "{ $code: 'f', $scope: 5 }",
      "{ $dbPointer: 5 }",
    ].map((wrapper) => `EJSON.deserialize(${wrapper})`),
  );
});

Deno.test("a far date keeps its digits in JSON and in legacy EJSON", () => {
  const far = "ISODate(Long('9223372036854775807'))";
  gives({
    [`JSON.stringify(${far})`]: '"9223372036854775807"',
    [`EJSON.parse(EJSON.stringify(${far}, { legacy: true }))`]: far,
  });
});

Deno.test("EJSON keeps every digit, both ways", () => {
  const long = "Long('9007199254740993')";
  gives({
    [`EJSON.stringify([${long}])`]: "[9007199254740993]",
    [`EJSON.stringify({ a: ${long}, b: 1 }, ['a'], 1)`]: '{\n "a": 9007199254740993\n}',
    [`EJSON.serialize([${long}, Long(5)])`]: "[ { '$numberLong': '9007199254740993' }, 5 ]",
    "EJSON.parse('[9007199254740993, 5, 1e30]')": `[ ${long}, 5, 1e+30 ]`,
    "EJSON.parse('9007199254740993', { relaxed: false })": long,
    "EJSON.parse('9007199254740993', { useBigInt64: true })": "9007199254740993n",
    [`EJSON.deserialize([{ $numberLong: '9007199254740993' }, ${long}])`]: `[ ${long}, ${long} ]`,
    "EJSON.deserialize({ $regex: 'a', $ne: 'ab' })": "{ '$regex': 'a', '$ne': 'ab' }",
  });
  refuses({ name: "BSONError" }, [
    "EJSON.deserialize({ $numberLong: '9223372036854775808' })",
    "EJSON.deserialize({ $numberInt: '2147483648' })",
    "EJSON.deserialize({ $numberDouble: '1x' })",
    "EJSON.deserialize({ $date: '2023-02-30T00:00:00Z' })",
    "EJSON.deserialize({ $binary: { base64: '!', subType: '00' } })",
    `EJSON.deserialize({ $oid: '${ID}', lost: 1 })`,
    "EJSON.stringify(2n ** 63n)",
    "EJSON.stringify(((list) => (list.push(list), list))([]))",
  ]);
});

Deno.test("ISODate reads damaged text as the day that it names, or refuses it", () => {
  const { ISODate } = createBsonGlobals(() => {});
  const random = seededRandom(3);
  let read = 0;
  for (let round = 0; round < 3000; round++) {
    const characters = [..."2023-02-28T13:59:58.123Z"];
    for (let edit = 0; edit < 2; edit++) characters[random.below(24)] = random.pick([..."0123456789-:T Z+", ""]);
    const text = characters.join("");
    try {
      const iso = ISODate(text).toISOString();
      if (/^\d{4}-\d\d-\d\dT(?!24)[\d:]{8}\.\d{3}Z$/.test(text)) assert.equal(iso, text, `read ${++read}`);
    } catch (error) {
      assert.equal(error.code, "COMMON-10001", `${text}: ${error.message}`);
    }
  }
  assert.ok(read > 100);
});

Deno.test("64-bit arithmetic warns when it wraps or drops a fraction, and only then", () => {
  gives({
    "Long.MAX_VALUE.add(1)": "Long('-9223372036854775808')",
    "Long.MIN_VALUE.sub(1)": "Long('9223372036854775807')",
    "Long(2 ** 40).multiply(2 ** 40)": "Long('0')",
    "Long.MIN_VALUE.negate()": "Long('-9223372036854775808')",
    "Long(10).multiply(1.5)": "Long('10')",
  }, 1);
  const random = seededRandom(6);
  const digits = (most) => random.pick(["", "-"]) + "1" + random.list(most, () => random.below(10)).join("");
  for (let round = 0; round < 200; round++) {
    const [a, b, decimal] = [digits(18), digits(17), digits(33)];
    const code =
      `[Long("${a}").add(Long("${b}")).subtract(1), Long("${a}").div(Long("${b}")), Long.MIN_VALUE.mod(Long("${b}")),
      Long("${a}").toString(7), Long.MIN_VALUE.lt("${a}"), Long.MAX_UNSIGNED_VALUE.div(3), Long.fromString("${b}", 11),
      Decimal128("${decimal}E-3").toString(), NumberDecimal("${decimal}") + "", Long(-5).multiply(3)]`;
    assert.deepEqual(run(code).warnings.filter((text) => /wrapped/.test(text)), [], code);
  }
});

Deno.test("EJSON.stringify can be called from within itself, and with other options each time", () => {
  gives({
    "EJSON.stringify(1) + EJSON.stringify([2, { toJSON: () => EJSON.stringify([3]) }, 4])": '1[2,"[3]",4]',
    "EJSON.stringify([1], null, 1) + EJSON.stringify([1]) + EJSON.stringify(1, { relaxed: false })":
      '[\n 1\n][1]{"$numberInt":"1"}',
  });
});
