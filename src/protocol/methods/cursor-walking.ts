import type { Methods } from "./types.ts";

/** What every kind of cursor has. The stand-ins walk batches themselves, so that a document costs no message. */
export const WALKING_METHODS: Methods = {
  hasNext: { summary: "Tells whether another document follows", example: "cursor.hasNext()", runs: "sandbox" },
  next: { summary: "Gives the next document, or null after the last", example: "cursor.next()", runs: "sandbox" },
  tryNext: {
    summary: "Gives the next document if one is there now, or else null",
    example: "cursor.tryNext()",
    runs: "sandbox",
  },
  toArray: { summary: "Gives all remaining documents", example: "db.orders.find().toArray()", runs: "sandbox" },
  forEach: {
    summary: "Calls a function with each document, until it returns false",
    example: "db.orders.find().forEach((order) => print(order._id))",
    runs: "sandbox",
  },
  map: {
    summary: "Passes each document through a function as it is read",
    example: "db.orders.find().map((order) => order.total)",
    runs: "sandbox",
    returns: "this",
  },
  itcount: { summary: "Reads to the end, and counts", example: "db.orders.find().itcount()", runs: "sandbox" },
  objsLeftInBatch: {
    summary: "Counts the documents that have been fetched but not read",
    example: "cursor.objsLeftInBatch()",
    runs: "sandbox",
  },
  close: { summary: "Frees the cursor on the server", example: "cursor.close()", runs: "sandbox" },
  isClosed: { summary: "Tells whether the cursor is closed", example: "cursor.isClosed()", runs: "sandbox" },
  isExhausted: {
    summary: "Tells whether the cursor is closed and has nothing left to read",
    example: "cursor.isExhausted()",
    runs: "sandbox",
  },
  pretty: {
    summary: "Changes nothing: results are always laid out",
    example: "db.orders.find().pretty()",
    runs: "sandbox",
    returns: "this",
  },
  disableBlockWarnings: {
    summary: "Silences the warning that a tailable cursor or change stream may wait for ever",
    example: "cursor.disableBlockWarnings()",
    runs: "sandbox",
    returns: "this",
  },
};

/** How the stand-ins fetch and close. */
export const WALKING_INTERNALS: readonly string[] = ["close"];
