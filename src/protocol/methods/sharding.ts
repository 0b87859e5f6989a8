import type { ClassEntry, Methods } from "./types.ts";

export const COLLECTION_SHARDING_METHODS: Methods = {};

export const DATABASE_SHARDING_METHODS: Methods = {};

export const SHARDING_CLASSES: Record<string, ClassEntry> = {};
