// Random BSON, written byte by byte, so that it holds what no library would make.
import { Buffer } from "node:buffer";

const KEYS = [
  ...["a", "b", "name", "é", "", "0", "1", "7", "2024", "10", "007", "4294967295", "-1", "x\x07"],
  ...["__proto__", "constructor", "_bsontype", "toBSON", "toJSON", "length"],
];
const DOUBLES = [0, -0, 1, 1, 2, -3, 2.5, 5e9, 2 ** 31, 2 ** 53, 2 ** 62, 1e21, 1e300, 5e-324, Infinity, -Infinity];
const NANS = ["000000000000f87f", "000000000000f8ff", "120000000000f87f", "010000000000f07f"];
const DATES = [0n, -1n, 1700000000000n, 8640000000000001n, 1700000000123456789n, 2n ** 63n - 1n, -(2n ** 63n)];
const PATTERNS = ["", "a", "a/b", "a\\/b", "[/]", "a\nb", "a++", "(?i)é"];
const FLAGS = ["", "i", "ims", "u", "x", "mi", "g", "lx"];

function fixed(size, write) {
  const bytes = Buffer.alloc(size);
  write(bytes);
  return bytes;
}

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const name = (text) => join(text, [0]);

export const int32 = (number) => fixed(4, (bytes) => bytes.writeInt32LE(number));
export const double = (number) => fixed(8, (bytes) => bytes.writeDoubleLE(number));
const int64 = (integer) => fixed(8, (bytes) => bytes.writeBigInt64LE(integer));
export const string = (text) => join(int32(name(text).length), name(text));

/** A document of `[key, type, bytes]`. */
export function documentOf(fields) {
  const body = join(...fields.map(([key, type, bytes]) => join([type], name(key), bytes)));
  return join(int32(body.length + 5), body, [0]);
}

export const arrayOf = (items) => documentOf(items.map((item, index) => [`${index}`, ...item]));

export function randomBson(random) {
  const bytes = (length) => Buffer.from(Array.from({ length }, () => random.below(256)));
  const text = () => random.list(3, () => random.pick(["a", "é", "😀", "\0", "1"])).join("");
  const binary = (subtype, content) => [0x05, join(int32(content.length), [subtype], content)];
  const number = () => random.chance(0.6) ? [0x01, double(random.pick(DOUBLES))] : [0x10, int32(random.below(3))];
  const scalars = [
    ...[number, number, number, number],
    () => [0x01, Buffer.from(random.pick(NANS), "hex")],
    () => [0x02, string(random.chance(0.8) ? text() : Buffer.from([0x61, 0xff]))],
    () => binary(random.pick([0, 1, 2, 3, 4, 5, 9, 128]), bytes(random.pick([0, 3, 6, 16]))),
    () => binary(2, join(int32(2), bytes(2))),
    () => [random.pick([0x06, 0x0a, 0x7f, 0xff]), []],
    () => [0x07, bytes(12)],
    () => [0x08, [random.below(2)]],
    () => [0x09, int64(random.pick(DATES))],
    () => [0x0b, join(name(random.pick(PATTERNS)), name(random.pick(FLAGS)))],
    () => [0x0c, join(string("shop.people"), bytes(12))],
    () => [random.pick([0x0d, 0x0e]), string(text())],
    () => [0x11, join(int32(1), bytes(4))],
    () => [0x12, random.chance(0.5) ? bytes(8) : int64(2n)],
    () => [0x13, bytes(16)],
  ];
  const shuffled = (items) =>
    items.map((item) => [random.next(), item]).sort(([a], [b]) => a - b).map(([, item]) => item);
  const fields = (depth, most = 5) =>
    [...new Set(random.list(most, () => random.pick(KEYS)))].map((key) => [key, ...value(depth - 1)]);
  const containers = [
    (depth) => [0x03, documentOf(fields(depth))],
    (depth) => [0x03, documentOf(fields(depth))],
    (depth) => [0x04, arrayOf(random.list(5, () => value(depth - 1)))],
    () => [0x04, arrayOf(random.list(6, number))],
    (depth) => {
      const body = join(string(text()), documentOf(fields(depth)));
      return [0x0f, join(int32(body.length + 4), body)];
    },
    (depth) => {
      const db = random.chance(0.5) ? [["$db", 0x02, string("hr")]] : [];
      const own = [["$ref", 0x02, string("fs.files")], ["$id", ...value(0)], ...db];
      const others = fields(depth, 2);
      return [0x03, documentOf(random.chance(0.5) ? [...own, ...others] : shuffled([...own, ...others]))];
    },
    () => [0x03, documentOf([["$oid", 0x02, string("stored so")]])],
  ];
  const value = (depth) => depth > 0 && random.chance(0.4) ? random.pick(containers)(depth) : random.pick(scalars)();
  return { fields, value };
}
