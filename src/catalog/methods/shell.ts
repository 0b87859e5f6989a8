import { TOPIC_HELP } from "../topics.ts";
import type { Describing } from "./types.ts";

/** The global functions that run wholly in the sandbox. */
type SandboxFunction =
  | "use"
  | "show"
  | "every"
  | "it"
  | "print"
  | "printjson"
  | "load"
  | "sleep"
  | "quit"
  | "exit"
  | "cls"
  | "isInteractive"
  | "convertShardKeyToHashed";

export const SHELL_API: Describing<"ShellApi", SandboxFunction> = {
  summary: "The shell's global functions",
  readOnly: true,
  methods: {
    use: {
      summary: "Makes another database the current one",
      example: "use shop",
      runs: "sandbox",
      args: ["database"],
    },
    show: {
      summary: "Lists databases, collections, users, roles, logs or profiled operations",
      example: "show collections",
      options: TOPIC_HELP,
      runs: "sandbox",
    },
    every: {
      summary: "Shows a function's result anew every so many seconds, until Ctrl+C",
      example: "every(2, () => db.orders.countDocuments())",
      runs: "sandbox",
    },
    it: { summary: "Shows the next results of the last cursor", example: "it", runs: "sandbox" },
    print: { summary: "Prints its arguments on one line", example: 'print("orders:", 3)', runs: "sandbox" },
    printjson: { summary: "Prints a value with one field to a line", example: "printjson({ a: 1 })", runs: "sandbox" },
    load: { summary: "Runs a script file, and keeps what it declares", example: 'load("seed.js")', runs: "sandbox" },
    sleep: { summary: "Waits for some milliseconds", example: "sleep(500)", runs: "sandbox" },
    quit: { summary: "Leaves the shell, with an exit code if one is given", example: "quit(1)", runs: "sandbox" },
    exit: { summary: "Leaves the shell, as quit does", example: "exit", runs: "sandbox" },
    cls: { summary: "Clears the screen", example: "cls", runs: "sandbox" },
    history: {
      summary: "Gives the earlier inputs, oldest first, without secrets",
      example: "history().slice(-5)",
      returns: "Array",
    },
    isInteractive: { summary: "Tells whether input comes from a prompt", example: "isInteractive()", runs: "sandbox" },
    Mongo: {
      summary: "Opens another connection",
      example: 'new Mongo("mongodb://127.0.0.1:27017")',
      options: {
        address: "A URI or host:port",
        keyVaultNamespace: "In the second argument, for encryption: the data keys' database.collection",
        kmsProviders: "In the second argument: the master keys, or the logins of the services that hold them",
        schemaMap: "In the second argument: the fields to encrypt, by collection",
        api: "In the third argument: the Stable API version, such as { version: '1', strict: true }",
      },
      returns: "Mongo",
    },
    connect: {
      summary: "Opens another connection, and returns its database",
      example: 'connect("127.0.0.1:27017/shop")',
      options: { address: "A URI or host:port/database", user: "Who logs in", password: "Asked for if left out" },
      returns: "Database",
    },
    convertShardKeyToHashed: {
      summary: "Gives the hash that a hashed index stores for a value",
      example: 'convertShardKeyToHashed("a")',
      runs: "sandbox",
    },
    passwordPrompt: { summary: "Asks for a password without showing it", example: 'db.auth("app", passwordPrompt())' },
    version: { summary: "Gives the mongosh release that this shell is compatible with", example: "version()" },
    buildInfo: { summary: "Describes this shell and what it runs on", example: "buildInfo()" },
    enableTelemetry: { summary: "Does nothing: this shell has no telemetry", example: "enableTelemetry()" },
    disableTelemetry: { summary: "Does nothing: this shell has no telemetry", example: "disableTelemetry()" },
  },
};

export const SHELL_CONFIG: Describing<"ShellConfig"> = {
  summary: "The shell's settings",
  readOnly: true,
  methods: {
    get: { summary: "Gives the value of a setting", example: 'config.get("inspectDepth")', args: ["setting"] },
    set: {
      summary: "Changes a setting, for this run and later ones",
      example: 'config.set("displayBatchSize", 50)',
      args: ["setting"],
    },
    reset: {
      summary: "Gives a setting its default value again",
      example: 'config.reset("displayBatchSize")',
      args: ["setting"],
    },
  },
};

export const SHELL_LOG: Describing<"ShellLog"> = {
  summary: "A log file for scripts to write to",
  readOnly: true,
  methods: {
    info: { summary: "Logs a message, with attributes if they are given", example: 'log.info("done", { count: 3 })' },
    warn: { summary: "Logs a warning", example: 'log.warn("slow batch", { ms: 900 })' },
    error: { summary: "Logs an error", example: 'log.error("batch failed")' },
    fatal: { summary: "Logs a fatal error; the script goes on", example: 'log.fatal("giving up")' },
    debug: { summary: "Logs a debugging message, at a level from 1 to 5", example: 'log.debug("step", { n: 1 }, 2)' },
    getPath: { summary: "Gives the path of this run's log file", example: "log.getPath()" },
  },
};

/** The globals that hold an object of one of the table's classes. */
export const SHELL_OBJECTS: Readonly<Record<string, string>> = {
  db: "Database",
  rs: "ReplicaSet",
  sh: "Shard",
  sp: "Streams",
  config: "ShellConfig",
  log: "ShellLog",
};
