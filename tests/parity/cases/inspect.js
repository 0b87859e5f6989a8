// What came from the server prints whole; what the user built obeys the limits.
const nest = (depth) => depth === 0 ? "bottom" : { down: nest(depth - 1) };
const isWhole = (value) => {
  const text = util.inspect(value);
  return text.includes("bottom") && !/more (items?|characters?)|\[Object\]/.test(text);
};
db.deep.insertOne({
  _id: 1,
  list: Array.from({ length: 150 }, (_, i) => i),
  text: "abcdefghij".repeat(1100),
  tree: nest(9),
});
db.createCollection("checked", {
  validator: {
    $jsonSchema: { properties: { a: { properties: { b: { properties: { c: { description: "bottom" } } } } } } },
  },
});
db.types.insertOne({
  _id: ObjectId("5f1d7f3e9c4b2a0012345678"),
  double: Double(2.5),
  wholeDouble: Double(2),
  text: "é😀",
  yes: true,
  nothing: null,
  date: ISODate("2024-02-29T12:00:00.001Z"),
  regex: /^a/i,
  bsonRegex: BSONRegExp("b$", "m"),
  code: Code("1 + 1"),
  scoped: Code("x", { x: 1 }),
  symbol: BSONSymbol("s"),
  int: Int32(-4),
  time: Timestamp(5, 6),
  long: Long("123456789123456789"),
  smallLong: Long("3"),
  decimal: Decimal128("0.10"),
  min: MinKey(),
  max: MaxKey(),
  ref: DBRef("people", 7),
  notANumber: NaN,
  big: 12345678901234567890,
  binaries: [0, 1, 2, 3, 5, 128].map((subtype) => Binary(Buffer.from("0123456789abcdef"), subtype)),
  uuid: UUID("01234567-89ab-4def-8123-456789abcdef"),
});

check("every BSON type", () => db.types.findOne());
check("every BSON type through printjson", () => printjson(db.types.findOne()));
check("a long array", () => db.deep.findOne().list);
check("a deep tree", () => db.deep.find().toArray()[0].tree);
check("findOne", () => isWhole(db.deep.findOne()));
check("toArray", () => isWhole(db.deep.find().toArray()));
check("next and tryNext", () => [isWhole(db.deep.find().next()), isWhole(db.deep.find().tryNext())]);
check("forEach", () => {
  let whole;
  db.deep.find().forEach((doc) => {
    whole = isWhole(doc);
  });
  return whole;
});
check("for of", () => {
  for (const doc of db.deep.find()) return isWhole(doc);
});
check("aggregate", () => isWhole(db.deep.aggregate([]).next()));
check("runCommand", () => isWhole(db.runCommand({ find: "deep" })));
check("distinct", () => isWhole(db.deep.distinct("tree")));
check("findOneAndUpdate", () => isWhole(db.deep.findOneAndUpdate({}, { $set: { seen: true } })));
check("getCollectionInfos", () => isWhole(db.getCollectionInfos({ name: "checked" })));
check("a second connection", () => isWhole(new Mongo(db.getMongo().getURI()).getDB("shop").deep.findOne()));
check("a part of a document", () => isWhole(db.deep.findOne().tree.down));
check("the user's own object is cut", () => util.inspect(nest(9)));
check("a server value inside the user's object", () => isWhole({ mine: db.deep.findOne().tree }));
check("the override cannot be seen", () => {
  const doc = db.deep.findOne({}, { tree: 1 });
  return [Object.keys(doc), JSON.stringify(doc).length, bsonsize(doc), Array.isArray(db.deep.findOne().list)];
});
check("a changed document prints as changed", () => {
  const doc = db.deep.findOne({}, { _id: 1 });
  doc.added = [1];
  doc.self = doc;
  return util.inspect(doc).includes("added: [ 1 ]");
});
check("a document can be written back", () => {
  const doc = db.types.findOne();
  doc._id = 2;
  db.types.insertOne(doc);
  return Object.keys(db.types.findOne({ _id: 2 })).length;
});
check("inspectDepth cuts the user's object", () => {
  config.set("inspectDepth", 2);
  return nest(5);
});
check("inspectDepth leaves the server's whole", () => db.deep.findOne().tree);
