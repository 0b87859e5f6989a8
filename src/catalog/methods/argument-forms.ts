// A grammar of the API's arguments, for completion: which keys and strings may stand in a filter, an update, a stage,
// and so on. Each entry of the method table names the form of each of its arguments.

export type OperatorKind =
  | "logical"
  | "comparison"
  | "update"
  | "push"
  | "projection"
  | "stage"
  | "expression"
  | "accumulator"
  | "window"
  | "variable"
  | "schema"
  | "type";

/**
 * Where names to offer come from, or else a fixed list. `fields` are a collection's dotted paths, `children` only the
 * next level of them, and `references` the same paths with a `$`. `operands` are the keys of an operator's document.
 */
export type NameSource =
  | OperatorKind
  | "fields"
  | "children"
  | "references"
  | "collections"
  | "databases"
  | "commands"
  | "settings"
  | "options"
  | "optionValues"
  | "operands"
  | string[];

export interface ArgumentForm {
  /** What to offer as a key, if the value is an object. */
  keys?: NameSource[];
  /** What to offer if the value is a string. */
  strings?: NameSource[];
  /** The form of the value under each of these keys. */
  byKey?: Record<string, string>;
  /** The form of the value under any other key that starts with `$`. */
  operator?: string;
  /** The form of the value under any other key. */
  other?: string;
  /** The form of each item, if the value is an array. */
  item?: string;
  /**
   * The keys are field names, so fields named further in are relative to them, as in `{ items: { $elemMatch: … } }`.
   */
  extendsPath?: boolean;
  /** The keys under which field names are those of the joined collection, which `from` or `coll` names beside them. */
  joinedKeys?: string[];
}

const words = (text: string): string[] => text.split(" ");
const all = (keys: string, form: string): Record<string, string> =>
  Object.fromEntries(words(keys).map((key) => [key, form]));

const LOGIC = { ...all("$and $or $nor", "filter"), $expr: "expression", $jsonSchema: "schema", $text: "text" };
const COMPARISONS = { $not: "condition", $elemMatch: "element", $type: "type" };
const EXPRESSION: ArgumentForm = {
  keys: ["operands", "expression"],
  strings: ["references", "variable"],
  operator: "expression",
  other: "expression",
  item: "expression",
};
const OPTION_FORMS = {
  ...all("filter query partialFilterExpression validator", "filter"),
  ...all("projection fields", "projection"),
  ...all("sort hint min max weights wildcardProjection", "keys"),
  ...all("document replacement", "document"),
  update: "update",
  pipeline: "pipeline",
  collation: "collation",
  writeConcern: "writeConcern",
  readConcern: "readConcern",
  readPreference: "readPreference",
  timeseries: "timeseries",
  roles: "role",
};
const OPTIONS: ArgumentForm = {
  keys: ["options"],
  strings: ["optionValues"],
  byKey: OPTION_FORMS,
  other: "optionValue",
};

const NAMED_FORMS = {
  filter: { keys: ["fields", "logical"], byKey: LOGIC, other: "condition", item: "filter", extendsPath: true },
  condition: { keys: ["comparison"], byKey: COMPARISONS },
  element: {
    keys: ["fields", "comparison"],
    byKey: { ...LOGIC, ...COMPARISONS },
    other: "condition",
    extendsPath: true,
  },
  text: { keys: [words("$search $language $caseSensitive $diacriticSensitive")] },
  type: { strings: ["type"], item: "type" },
  schema: {
    keys: ["schema"],
    byKey: {
      ...all("items not allOf anyOf oneOf", "schema"),
      properties: "schemas",
      bsonType: "type",
      required: "field",
    },
    item: "schema",
  },
  schemas: { keys: ["children"], other: "schema", extendsPath: true },

  document: { keys: ["children"], other: "document", item: "document", extendsPath: true },
  keys: { keys: ["fields"], item: "keys" },
  field: { strings: ["fields"], item: "field" },
  collection: { strings: ["collections"] },
  database: { strings: ["databases"] },
  command: { keys: ["commands"], strings: ["commands"], byKey: OPTION_FORMS, other: "collection" },
  setting: { strings: ["settings"] },
  projection: { keys: ["fields"], other: "projected", extendsPath: true },
  projected: { ...EXPRESSION, keys: ["projection", "expression"], byKey: { $elemMatch: "element" } },

  update: {
    keys: ["update"],
    byKey: { $push: "pushes", $addToSet: "pushes", $pull: "filter" },
    operator: "changes",
    item: "stage",
  },
  changes: { keys: ["fields"], other: "document", extendsPath: true },
  pushes: { keys: ["fields"], other: "pushed", extendsPath: true },
  pushed: {
    keys: ["children", "push"],
    byKey: { $each: "document", $sort: "keys" },
    other: "document",
    extendsPath: true,
  },
  writes: { item: "write" },
  write: { keys: [words("insertOne updateOne updateMany replaceOne deleteOne deleteMany")], other: "writeParts" },
  writeParts: {
    keys: [words("filter update document replacement upsert arrayFilters collation hint")],
    byKey: OPTION_FORMS,
  },

  pipeline: { item: "stage" },
  stage: {
    keys: ["stage"],
    item: "stage",
    byKey: {
      ...all("$project $addFields $set", "computed"),
      ...all("$replaceWith $sortByCount $redact $documents", "expression"),
      ...all("$lookup $graphLookup $unionWith", "join"),
      ...all("$out $merge", "output"),
      $match: "filter",
      $sort: "keys",
      $unset: "field",
      $group: "group",
      $facet: "facet",
      $unwind: "unwind",
      $setWindowFields: "windows",
    },
    operator: "stageOptions",
  },
  stageOptions: {
    keys: ["operands"],
    byKey: {
      ...all("newRoot groupBy partitionBy", "expression"),
      ...all("field key partitionByFields", "field"),
      output: "group",
      query: "filter",
      sortBy: "keys",
    },
  },
  expression: EXPRESSION,
  computed: { keys: ["fields"], other: "expression" },
  group: { keys: [["_id"]], byKey: { _id: "expression" }, other: "accumulated" },
  accumulated: { keys: ["accumulator"], operator: "expression" },
  windows: { keys: ["operands"], byKey: { partitionBy: "expression", sortBy: "keys", output: "windowFields" } },
  windowFields: { other: "windowed" },
  windowed: { keys: ["window", ["window"]], operator: "expression" },
  facet: { other: "pipeline" },
  unwind: { keys: ["operands"], strings: ["references"], byKey: { path: "unwind" } },
  output: {
    keys: ["operands"],
    strings: ["collections"],
    byKey: { ...all("into coll", "output"), db: "database", on: "field" },
  },
  join: {
    keys: ["operands"],
    strings: ["collections"],
    byKey: {
      ...all("from coll", "collection"),
      ...all("localField foreignField connectFromField connectToField", "field"),
      ...all("let startWith", "expression"),
      pipeline: "pipeline",
      restrictSearchWithMatch: "filter",
    },
    joinedKeys: words("foreignField connectFromField connectToField pipeline restrictSearchWithMatch"),
  },

  options: OPTIONS,
  // A pipeline or the options.
  watch: { ...OPTIONS, item: "stage" },
  optionValue: { strings: ["optionValues"] },
  collation: {
    keys: [words("locale strength caseLevel caseFirst numericOrdering alternate maxVariable backwards normalization")],
  },
  writeConcern: { keys: [words("w j wtimeout")], byKey: { w: "majority" } },
  majority: { strings: [["majority"]] },
  readConcern: { keys: [["level"]], byKey: { level: "readLevel" } },
  readLevel: { strings: [words("local available majority linearizable snapshot")] },
  readPreference: { strings: [words("primary primaryPreferred secondary secondaryPreferred nearest")] },
  timeseries: { keys: [words("timeField metaField granularity bucketMaxSpanSeconds bucketRoundingSeconds")] },
  role: {
    keys: [words("role db")],
    strings: [words(
      "read readWrite dbAdmin dbOwner userAdmin clusterAdmin clusterManager clusterMonitor hostManager backup restore " +
        "readAnyDatabase readWriteAnyDatabase userAdminAnyDatabase dbAdminAnyDatabase root",
    )],
    byKey: { role: "role", db: "database" },
    item: "role",
  },
} satisfies Record<string, ArgumentForm>;

export type FormName = keyof typeof NAMED_FORMS;

export const FORMS: Readonly<Record<string, ArgumentForm>> = NAMED_FORMS;
