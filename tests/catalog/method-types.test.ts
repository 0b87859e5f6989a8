// The compiler holds the method table to the classes that it describes.
import { assert } from "../support/assert.ts";
import { PROJECT, runCommand } from "../support/run.ts";

const PROGRAM = `
import { COLLECTION, PLAN_CACHE } from "${PROJECT}src/catalog/methods/collection.ts";
import { SESSION } from "${PROJECT}src/catalog/methods/mongo.ts";
import type { Describing } from "${PROJECT}src/catalog/methods/types.ts";

type Entry = Describing<"Collection">;
const { methods } = COLLECTION;
const help = { summary: "", example: "" };
const { findOne: _, ...withoutFindOne } = methods;

const right: Entry["methods"] = { ...methods, find: { ...help, returns: "Cursor", args: ["filter"] } };
// @ts-expect-error A method has no entry.
const missing: Entry["methods"] = withoutFindOne;
// @ts-expect-error An entry has no method.
const stale: Entry["methods"] = { ...methods, findTwo: help };
// @ts-expect-error It returns another class.
const otherClass: Entry["methods"] = { ...methods, find: { ...help, returns: "AggregationCursor" } };
// @ts-expect-error It returns no subclass.
const subclass: Entry["methods"] = { ...methods, find: { ...help, returns: "ExplainableCursor" } };
// @ts-expect-error It returns a cursor.
const unsaid: Entry["methods"] = { ...methods, find: help };
// @ts-expect-error It returns a number.
const invented: Entry["methods"] = { ...methods, dataSize: { ...help, returns: "Cursor" } };
// @ts-expect-error No argument has this form.
const form: Entry["methods"] = { ...methods, findOne: { ...help, args: ["fliter"] } };
// @ts-expect-error A session has an id.
const missingProperty: Describing<"Session"> = { ...SESSION, properties: {} };
// @ts-expect-error A session has no name.
const staleProperty: Describing<"Session"> = { ...SESSION, properties: { id: "", name: "" } };
// @ts-expect-error A plan cache has no properties.
const anyProperty: Describing<"PlanCache"> = { ...PLAN_CACHE, properties: { name: "" } };
`;

Deno.test("a missing, stale or wrong entry is a type error", async () => {
  const command = [Deno.execPath(), "check", "--quiet", `--config=${PROJECT}deno.json`, "main.ts"];
  const { stderr, exit } = await runCommand(command, { files: { "main.ts": PROGRAM } });
  assert.equal(exit, 0, stderr);
});
