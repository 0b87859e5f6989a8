import type { Methods } from "./types.ts";

const INDEX_OPTIONS = {
  name: "The index's name; by default it is made from the keys",
  unique: "Refuses two documents with the same key",
  sparse: "Leaves out documents that lack the field",
  partialFilterExpression: "Indexes only the documents that match",
  expireAfterSeconds: "Deletes a document this long after the date in the field",
  hidden: "Keeps the index from the query planner",
  collation: "How strings are compared",
  weights: "How much each field of a text index counts",
  default_language: "The language of a text index",
  wildcardProjection: "Which fields a wildcard index covers",
  commitQuorum: "How many members must have built it; also the third argument",
  writeConcern: "How many members must acknowledge the command",
  maxTimeMS: "Gives up after this many milliseconds",
};

export const COLLECTION_INDEX_METHODS: Methods = {
  createIndex: {
    summary: "Builds an index unless it exists, and gives its name",
    example: "db.orders.createIndex({ customer: 1, placed: -1 }, { unique: true })",
    options: INDEX_OPTIONS,
  },
  createIndexes: {
    summary: "Builds several indexes with the same options, and gives their names",
    example: "db.orders.createIndexes([{ customer: 1 }, { placed: -1 }])",
    options: INDEX_OPTIONS,
  },
  ensureIndex: {
    summary: "Does what createIndex does, and gives the name in an array",
    example: "db.orders.ensureIndex({ customer: 1 })",
    options: INDEX_OPTIONS,
  },
  getIndexes: { summary: "Describes each index", example: "db.orders.getIndexes()" },
  getIndexSpecs: { summary: "Another name for getIndexes", example: "db.orders.getIndexSpecs()" },
  getIndices: { summary: "Another name for getIndexes", example: "db.orders.getIndices()" },
  getIndexKeys: { summary: "Gives the key pattern of each index", example: "db.orders.getIndexKeys()" },
  dropIndex: {
    summary: "Drops one index, given by its name or its keys",
    example: 'db.orders.dropIndex("customer_1")',
  },
  dropIndexes: {
    summary: "Drops the given indexes, or else all but that of _id",
    example: 'db.orders.dropIndexes(["customer_1", "placed_-1"])',
  },
  hideIndex: {
    summary: "Keeps an index up to date, but out of the query planner's sight",
    example: "db.orders.hideIndex({ customer: 1 })",
  },
  unhideIndex: {
    summary: "Lets the query planner use a hidden index again",
    example: 'db.orders.unhideIndex("customer_1")',
  },
  reIndex: {
    summary: "Drops all indexes and builds them again, on a standalone server",
    example: "db.orders.reIndex()",
    deprecated: true,
  },
  getSearchIndexes: {
    summary: "Describes the search indexes, or the one with a name",
    example: 'db.orders.getSearchIndexes("default")',
    options: { name: "Only the index with this name", options: "Those of aggregate" },
  },
  createSearchIndex: {
    summary: "Starts to build a search index, and gives its name",
    example: 'db.orders.createSearchIndex("notes", { mappings: { dynamic: true } })',
    options: {
      name: '"default" if left out',
      type: '"search" or "vectorSearch"',
      definition: "What is indexed, and how",
    },
  },
  createSearchIndexes: {
    summary: "Starts to build several search indexes, and gives their names",
    example: 'db.orders.createSearchIndexes([{ name: "notes", definition: { mappings: { dynamic: true } } }])',
    options: { name: "Of each index", type: '"search" or "vectorSearch"', definition: "What is indexed, and how" },
  },
  updateSearchIndex: {
    summary: "Gives a search index a new definition",
    example: 'db.orders.updateSearchIndex("notes", { mappings: { dynamic: false } })',
  },
  dropSearchIndex: { summary: "Drops a search index", example: 'db.orders.dropSearchIndex("notes")' },
};
