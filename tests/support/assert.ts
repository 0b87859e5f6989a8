// Stands where @std/assert would.
export { default as assert } from "node:assert/strict";
