import type { ClassEntry, Methods } from "./types.ts";

export const COLLECTION_ADMIN_METHODS: Methods = {};

export const COLLECTION_ADMIN_CLASSES: Record<string, ClassEntry> = {};
