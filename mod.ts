/**
 * dmsh, a MongoDB shell for Deno.
 *
 * @module
 */
export { rewrite } from "./src/rewrite/rewrite.ts";
export { REWRITE_RUNTIME } from "./src/rewrite/runtime.ts";
