// The database that `db` names.
import { MongoshInvalidInputError } from "../../base/errors.ts";
import type { DatabaseReference } from "../../protocol/references.ts";
import { sandbox } from "../state.ts";
import { StandIn } from "./api-proxy.ts";

let current: StandIn | undefined;

export function currentDatabase(): StandIn {
  if (current !== undefined) return current;
  throw new MongoshInvalidInputError(
    'No connected database: start without --nodb, or connect with db = connect("host:port/name")',
    "SHAPI-10004",
  );
}

export function setCurrentDatabase(database: unknown): void {
  const standIn = StandIn.behind(database);
  if (standIn === undefined || StandIn.referenceOf(standIn).kind !== "database") {
    throw new MongoshInvalidInputError("Only a database can be assigned to db: choose another name", "COMMON-10002");
  }
  current = database as StandIn;
  // The host shows it in the prompt, and restores it if this Worker has to be replaced.
  sandbox.tellHost({ type: "used", database: StandIn.referenceOf<DatabaseReference>(standIn) });
}

/** Does what `use` does, and gives what it says. */
export function useDatabase(database: StandIn): string {
  const verb = database === current ? "already on" : "switched to";
  setCurrentDatabase(database);
  return `${verb} db ${StandIn.referenceOf<DatabaseReference>(database).name}`;
}
