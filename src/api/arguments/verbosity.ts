import { MongoshInvalidInputError } from "../../base/errors.ts";
import { kindOf } from "./documents.ts";

/** How much an explanation tells. `true` stands for the most, and `false` for the least. */
export type Verbosity =
  | "queryPlanner"
  | "executionStats"
  | "allPlansExecution"
  | (string & NonNullable<unknown>)
  | boolean;

/** Gives the server's name for a verbosity. The server is the judge of names, since its versions differ. */
export function verbosityName(verbosity: Verbosity = false): string {
  if (typeof verbosity === "boolean") return verbosity ? "allPlansExecution" : "queryPlanner";
  if (typeof verbosity === "string") return verbosity;
  throw new MongoshInvalidInputError(
    `The verbosity must be "queryPlanner", "executionStats" or "allPlansExecution", not ${kindOf(verbosity)}`,
  );
}
