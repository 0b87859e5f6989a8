// Random documents for the property tests of decoding and printing.
import { Buffer } from "node:buffer";
import * as bson from "bson";

const PIECES = [
  "a",
  "word ",
  "0",
  "'",
  '"',
  "`",
  "\\",
  "\n",
  "\t",
  "\x07[1m",
  "\x85",
  "é",
  "日本",
  "😀",
  "\ufeff",
];
const KEYS = ["a", "_id", "name", "x1", "a-b", "a.b", "", "$set", "7", "é", "it's", "constructor", "k".repeat(40)];
const NUMBERS = [0, -0, 1, -1, 0.1, 2 ** 31, -(2 ** 31), 2 ** 53, 1e21, 5e-324, NaN, Infinity, -Infinity];

export function randomValues(random) {
  const bytes = (length) => Buffer.from(Array.from({ length }, () => random.below(256)));
  const text = () =>
    random.chance(0.6)
      ? "x".repeat(random.below(random.pick([5, 40, 90])))
      : random.list(30, () => random.pick(PIECES)).join("");
  const number = () =>
    random.chance(0.2) ? random.pick(NUMBERS) : random.below(10 ** random.below(8)) / random.pick([1, 1, -4]);
  const scalars = [
    text,
    text,
    () => random.pick(["a", "bc", "é", "日本", "😀", "def"]),
    number,
    number,
    () => random.pick([true, false, null]),
    () => new Date(random.pick([1, 1, 1000]) * random.below(4e11) * random.pick([1, 1, -1])),
    () => new bson.ObjectId(bytes(12)),
    () => bson.Long.fromNumber(random.below(2 ** random.below(53)) * random.pick([1, -1])),
    () => new bson.Decimal128(`${random.below(1e9)}E${random.below(30) - 20}`),
    () => new bson.Binary(bytes(random.below(20)), random.pick([0, 1, 2, 3, 5, 128])),
    () =>
      random.pick([
        new bson.UUID(bytes(16)),
        new bson.Timestamp({ t: random.below(2 ** 32), i: random.below(2 ** 32) }),
        new bson.MinKey(),
        new bson.MaxKey(),
        new bson.Int32(7),
        new bson.Double(2),
        new bson.BSONSymbol(text()),
        /a.b/im,
      ]),
  ];
  function value(depth) {
    if (depth <= 0 || random.chance(0.45)) return random.pick(scalars)();
    if (random.chance(0.05)) return new bson.Code(text(), random.chance(0.5) ? document(depth - 1) : null);
    if (random.chance(0.05)) return new bson.DBRef("people", random.below(9) + 1, random.pick([undefined, "hr"]));
    if (random.chance(0.25)) return random.list(random.pick([12, 40, 130]), random.pick(scalars));
    return random.chance(0.4) ? random.list(4, () => value(depth - 1)) : document(depth - 1);
  }
  const document = (depth) => Object.fromEntries(random.list(4, () => [random.pick(KEYS), value(depth)]));
  return { document, value };
}
