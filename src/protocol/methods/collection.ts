import { COLLECTION_ADMIN_METHODS } from "./collection-admin.ts";
import { COLLECTION_WATCH_METHODS } from "./replication.ts";
import { COLLECTION_SHARDING_METHODS } from "./sharding.ts";
import type { ClassEntry, Methods } from "./types.ts";

const NAMING_METHODS: Methods = {
  getName: { summary: "Gives the collection's name", example: "db.orders.getName()", runs: "sandbox" },
  getFullName: { summary: "Gives database.collection", example: "db.orders.getFullName()", runs: "sandbox" },
  getDB: { summary: "Returns its database", example: "db.orders.getDB()", runs: "sandbox", returns: "Database" },
  getMongo: { summary: "Returns its connection", example: "db.orders.getMongo()", runs: "sandbox", returns: "Mongo" },
};

const READ_METHODS: Methods = {
  find: {
    summary: "Returns a cursor over the documents that match",
    example: "db.orders.find({ status: 'open' }, { total: 1 })",
    runs: "modifier",
    returns: "Cursor",
  },
  findOne: { summary: "Gives the first document that matches, or null", example: "db.orders.findOne({ _id: 7 })" },
};

const WRITE_METHODS: Methods = {
  insertOne: { summary: "Adds a document", example: "db.orders.insertOne({ total: 12 })" },
  insertMany: { summary: "Adds several documents", example: "db.orders.insertMany([{ total: 12 }, { total: 7 }])" },
};

export const COLLECTION_CLASSES: Record<string, ClassEntry> = {
  Collection: {
    summary: "A collection or a view",
    methods: {
      ...NAMING_METHODS,
      ...READ_METHODS,
      ...WRITE_METHODS,
      ...COLLECTION_ADMIN_METHODS,
      ...COLLECTION_WATCH_METHODS,
      ...COLLECTION_SHARDING_METHODS,
    },
  },
};
