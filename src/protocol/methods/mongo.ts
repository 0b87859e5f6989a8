import { MONGO_ENCRYPTION_METHODS } from "./encryption.ts";
import type { ClassEntry, Methods } from "./types.ts";

const MONGO_METHODS: Methods = {
  getDB: {
    summary: "Returns a database of this connection",
    example: 'db.getMongo().getDB("shop")',
    runs: "sandbox",
    returns: "Database",
  },
  getURI: { summary: "Gives the connection string, without its secrets", example: "db.getMongo().getURI()" },
  close: { summary: "Closes the connection", example: "other.close()" },
  use: { summary: "Makes one of its databases the current one", example: 'other.use("shop")', runs: "sandbox" },
  show: { summary: "Does what the show command does", example: 'db.getMongo().show("dbs")', runs: "sandbox" },
};

export const MONGO_CLASSES: Record<string, ClassEntry> = {
  Mongo: {
    summary: "A connection to a server, a replica set or a cluster",
    methods: { ...MONGO_METHODS, ...MONGO_ENCRYPTION_METHODS },
  },
};
