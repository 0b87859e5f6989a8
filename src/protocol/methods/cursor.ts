import { WALKING_INTERNALS, WALKING_METHODS } from "./cursor-walking.ts";
import type { ClassEntry, Methods } from "./types.ts";

const FIND_METHODS: Methods = {
  limit: { summary: "Caps the result count", example: "db.logs.find().limit(5)", runs: "modifier", returns: "this" },
};

export const CURSOR_CLASSES: Record<string, ClassEntry> = {
  Cursor: {
    summary: "The results of find()",
    methods: { ...WALKING_METHODS, ...FIND_METHODS },
    internals: WALKING_INTERNALS,
    isCursor: true,
  },
  AggregationCursor: {
    summary: "The results of aggregate()",
    methods: WALKING_METHODS,
    internals: WALKING_INTERNALS,
    isCursor: true,
  },
};
