// The shapes of the API's arguments: what may be a key or a string at each place in them.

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

/** A kind of name, or a list of words. `children` are fields one level down, and `references` have a `$`. */
export type Source =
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

export interface Form {
  keys?: Source[];
  strings?: Source[];
  /** The forms of the values of particular keys, of any other `$` key, of any other key, and of an array's items. */
  by?: Record<string, string>;
  operator?: string;
  other?: string;
  item?: string;
  /** Fields inside the value of `other` lie under its key. */
  nests?: boolean;
  /** The keys whose values speak of the collection that is named beside them. */
  foreign?: string[];
}

const words = (text: string): string[] => text.split(" ");
const all = (keys: string, form: string): Record<string, string> =>
  Object.fromEntries(words(keys).map((key) => [key, form]));

const LOGIC = { ...all("$and $or $nor", "filter"), $expr: "expression", $jsonSchema: "schema", $text: "text" };
const COMPARISONS = { $not: "condition", $elemMatch: "element", $type: "type" };
const EXPRESSION: Form = {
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
const OPTIONS: Form = { keys: ["options"], strings: ["optionValues"], by: OPTION_FORMS, other: "optionValue" };

const NAMED_FORMS = {
  filter: { keys: ["fields", "logical"], by: LOGIC, other: "condition", item: "filter", nests: true },
  condition: { keys: ["comparison"], by: COMPARISONS },
  element: { keys: ["fields", "comparison"], by: { ...LOGIC, ...COMPARISONS }, other: "condition", nests: true },
  text: { keys: [words("$search $language $caseSensitive $diacriticSensitive")] },
  type: { strings: ["type"], item: "type" },
  schema: {
    keys: ["schema"],
    by: { ...all("items not allOf anyOf oneOf", "schema"), properties: "schemas", bsonType: "type", required: "field" },
    item: "schema",
  },
  schemas: { keys: ["children"], other: "schema", nests: true },

  document: { keys: ["children"], other: "document", item: "document", nests: true },
  keys: { keys: ["fields"], item: "keys" },
  field: { strings: ["fields"], item: "field" },
  collection: { strings: ["collections"] },
  database: { strings: ["databases"] },
  command: { keys: ["commands"], strings: ["commands"], by: OPTION_FORMS, other: "collection" },
  setting: { strings: ["settings"] },
  projection: { keys: ["fields"], other: "projected", nests: true },
  projected: { ...EXPRESSION, keys: ["projection", "expression"], by: { $elemMatch: "element" } },

  update: {
    keys: ["update"],
    by: { $push: "pushes", $addToSet: "pushes", $pull: "filter" },
    operator: "changes",
    item: "stage",
  },
  changes: { keys: ["fields"], other: "document", nests: true },
  pushes: { keys: ["fields"], other: "pushed", nests: true },
  pushed: { keys: ["children", "push"], by: { $each: "document", $sort: "keys" }, other: "document", nests: true },
  writes: { item: "write" },
  write: { keys: [words("insertOne updateOne updateMany replaceOne deleteOne deleteMany")], other: "writeParts" },
  writeParts: {
    keys: [words("filter update document replacement upsert arrayFilters collation hint")],
    by: OPTION_FORMS,
  },

  pipeline: { item: "stage" },
  stage: {
    keys: ["stage"],
    item: "stage",
    by: {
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
    by: {
      ...all("newRoot groupBy partitionBy", "expression"),
      ...all("field key partitionByFields", "field"),
      output: "group",
      query: "filter",
      sortBy: "keys",
    },
  },
  expression: EXPRESSION,
  computed: { keys: ["fields"], other: "expression" },
  group: { keys: [["_id"]], by: { _id: "expression" }, other: "accumulated" },
  accumulated: { keys: ["accumulator"], operator: "expression" },
  windows: { keys: ["operands"], by: { partitionBy: "expression", sortBy: "keys", output: "windowFields" } },
  windowFields: { other: "windowed" },
  windowed: { keys: ["window", ["window"]], operator: "expression" },
  facet: { other: "pipeline" },
  unwind: { keys: ["operands"], strings: ["references"], by: { path: "unwind" } },
  output: {
    keys: ["operands"],
    strings: ["collections"],
    by: { ...all("into coll", "output"), db: "database", on: "field" },
  },
  join: {
    keys: ["operands"],
    strings: ["collections"],
    by: {
      ...all("from coll", "collection"),
      ...all("localField foreignField connectFromField connectToField", "field"),
      ...all("let startWith", "expression"),
      pipeline: "pipeline",
      restrictSearchWithMatch: "filter",
    },
    foreign: words("foreignField connectFromField connectToField pipeline restrictSearchWithMatch"),
  },

  options: OPTIONS,
  // A pipeline or the options.
  watch: { ...OPTIONS, item: "stage" },
  optionValue: { strings: ["optionValues"] },
  collation: {
    keys: [words("locale strength caseLevel caseFirst numericOrdering alternate maxVariable backwards normalization")],
  },
  writeConcern: { keys: [words("w j wtimeout")], by: { w: "majority" } },
  majority: { strings: [["majority"]] },
  readConcern: { keys: [["level"]], by: { level: "readLevel" } },
  readLevel: { strings: [words("local available majority linearizable snapshot")] },
  readPreference: { strings: [words("primary primaryPreferred secondary secondaryPreferred nearest")] },
  timeseries: { keys: [words("timeField metaField granularity bucketMaxSpanSeconds bucketRoundingSeconds")] },
  role: {
    keys: [words("role db")],
    strings: [words(
      "read readWrite dbAdmin dbOwner userAdmin clusterAdmin clusterManager clusterMonitor hostManager backup restore " +
        "readAnyDatabase readWriteAnyDatabase userAdminAnyDatabase dbAdminAnyDatabase root",
    )],
    by: { role: "role", db: "database" },
    item: "role",
  },
} satisfies Record<string, Form>;

export type FormName = keyof typeof NAMED_FORMS;

export const FORMS: Readonly<Record<string, Form>> = NAMED_FORMS;
