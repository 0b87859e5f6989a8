import { DATABASE_ENCRYPTION_METHODS } from "./encryption.ts";
import { DATABASE_REPLICATION_METHODS } from "./replication.ts";
import { DATABASE_SHARDING_METHODS } from "./sharding.ts";
import type { ClassEntry, Methods } from "./types.ts";

const NAMING_METHODS: Methods = {
  getName: { summary: "Gives the database's name", example: "db.getName()", runs: "sandbox" },
  getMongo: { summary: "Returns the connection", example: "db.getMongo()", runs: "sandbox", returns: "Mongo" },
  getSiblingDB: {
    summary: "Returns another database of the same connection",
    example: 'db.getSiblingDB("hr")',
    runs: "sandbox",
    returns: "Database",
  },
  getCollection: {
    summary: "Returns a collection, whatever its name",
    example: 'db.getCollection("stats")',
    runs: "sandbox",
    returns: "Collection",
  },
};

const COMMAND_METHODS: Methods = {
  runCommand: {
    summary: "Sends a command to this database, as it is",
    example: "db.runCommand({ ping: 1 })",
    options: { readPreference: "Which member of a replica set gets it" },
  },
  adminCommand: { summary: "Sends a command to the admin database", example: "db.adminCommand({ listDatabases: 1 })" },
};

export const DATABASE_CLASSES: Record<string, ClassEntry> = {
  Database: {
    summary: "A database; any other property of it is the collection of that name",
    methods: {
      ...NAMING_METHODS,
      ...COMMAND_METHODS,
      ...DATABASE_REPLICATION_METHODS,
      ...DATABASE_SHARDING_METHODS,
      ...DATABASE_ENCRYPTION_METHODS,
    },
    internals: ["report"],
    fallback: "getCollection",
  },
};
