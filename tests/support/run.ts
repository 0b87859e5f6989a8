// Running the real command line: once to its end (runShell), in the background (spawnShell), or many checks in one
// process (runChecks, assertChecks).
export * from "./checks.ts";
export * from "./process.ts";
export { PROJECT, SHELL } from "./workspace.ts";
