import type { ClassEntry, Methods } from "./types.ts";

export const COLLECTION_WATCH_METHODS: Methods = {};

export const DATABASE_REPLICATION_METHODS: Methods = {};

export const REPLICATION_CLASSES: Record<string, ClassEntry> = {};
