import type { ClassEntry, Methods } from "./types.ts";

export const DATABASE_ENCRYPTION_METHODS: Methods = {};

export const MONGO_ENCRYPTION_METHODS: Methods = {};

export const ENCRYPTION_CLASSES: Record<string, ClassEntry> = {};
