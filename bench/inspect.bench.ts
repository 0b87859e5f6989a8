// Decoding and printing, next to the bson package and the built-in printer: deno bench -A bench/inspect.bench.ts
import { Buffer } from "node:buffer";
import { inspect } from "node:util";
import { deserialize, Double, EJSON, ObjectId, serialize } from "bson";
import { decodeDocument } from "../src/bson/decoding/decode.ts";
import { formatExpanded } from "../src/inspect/format.ts";
import { formatJson } from "../src/formats/json.ts";
import { markWhole } from "../src/inspect/whole.ts";

const COUNT = 20_000;
const STYLE = { depth: 6, compact: 3, colors: false };

const ordersWith = (total: (index: number) => unknown) =>
  Array.from({ length: COUNT }, (_, index) =>
    serialize({
      _id: new ObjectId(),
      customer: `customer-${index}`,
      status: ["new", "paid", "sent"][index % 3],
      total: total(index),
      at: new Date(1.7e12 + index * 1001),
      items: ["pen", "ink", `sku-${index % 500}`],
      address: { city: `City ${index % 90}`, zip: 10_000 + index },
    }));
const encoded = ordersWith((index) => new Double(index * 1.25));
const withoutDoubles = ordersWith((index) => index);
const byShell = () => encoded.map((bytes) => decodeDocument(bytes));
const byLibrary = () => encoded.map((bytes) => deserialize(bytes, { promoteLongs: false }));
const unmarked = byLibrary();
const documents = byShell();

function compare(group: string, ways: Record<string, () => unknown>): void {
  Object.entries(ways).forEach(([name, run], index) =>
    Deno.bench(name, { group, baseline: index === 0 }, () => void run())
  );
}

compare("decode 20,000 orders", {
  "decodeDocument": byShell,
  "decodeDocument, with no double to remember": () => withoutDoubles.map((bytes) => decodeDocument(bytes)),
  "the bson package": byLibrary,
  "the bson package, then markWhole": () => markWhole(byLibrary()),
});

compare("printjson of 20,000 orders", {
  "formatExpanded": () => documents.forEach((document) => Buffer.byteLength(formatExpanded(document, STYLE))),
  "util.inspect": () => unmarked.forEach((document) => Buffer.byteLength(inspect(document, { compact: false }))),
});

for (const mode of ["relaxed", "canonical"] as const) {
  compare(`${mode} JSON of 20,000 orders`, {
    "formatJson": () => Buffer.byteLength(formatJson(documents, mode)),
    "the bson package": () =>
      Buffer.byteLength(EJSON.stringify(unmarked, undefined, 2, { relaxed: mode === "relaxed" })),
  });
}
