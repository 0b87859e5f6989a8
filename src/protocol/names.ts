// Both threads make databases and collections from names, so both check them here.
import { MongoshInvalidInputError } from "../base/errors.ts";

export function checkDatabaseName(name: unknown): asserts name is string {
  if (typeof name !== "string") throw new MongoshInvalidInputError(`A database name is a string, not ${typeof name}`);
  if (name.trim() === "" || /[/\\. "\0]/.test(name) || (name.includes("$") && name !== "$external")) {
    throw new MongoshInvalidInputError(
      `Invalid database name: ${JSON.stringify(name)}. A name is not empty, and has no space and none of / \\ . " $`,
    );
  }
}

export function isCollectionName(name: string): boolean {
  return name !== "" && !/[$\0]/.test(name);
}

export function checkCollectionName(name: unknown): asserts name is string {
  if (typeof name !== "string") throw new MongoshInvalidInputError(`A collection name is a string, not ${typeof name}`);
  if (!isCollectionName(name)) {
    throw new MongoshInvalidInputError(
      `Invalid collection name: ${JSON.stringify(name)}. A name is not empty, and has no $`,
    );
  }
}
