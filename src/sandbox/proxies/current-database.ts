// The database that `db` names.
import { MongoshInvalidInputError } from "../../base/errors.ts";
import type { DatabaseReference } from "../../protocol/references.ts";
import { sandbox } from "../state.ts";
import { ApiProxy } from "./api-proxy.ts";

let current: ApiProxy | undefined;

export function currentDatabase(): ApiProxy {
  if (current !== undefined) return current;
  throw new MongoshInvalidInputError(
    'No connected database: start without --nodb, or connect with db = connect("host:port/name")',
    "SHAPI-10004",
  );
}

export function setCurrentDatabase(database: unknown): void {
  const proxy = ApiProxy.behind(database);
  if (proxy === undefined || ApiProxy.referenceOf(proxy).kind !== "database") {
    throw new MongoshInvalidInputError("Only a database can be assigned to db: choose another name", "COMMON-10002");
  }
  current = database as ApiProxy;
  // The host shows it in the prompt, and restores it if this Worker has to be replaced.
  sandbox.tellHost({ type: "used", database: ApiProxy.referenceOf<DatabaseReference>(proxy) });
}

/** Does what `use` does, and gives what it says. */
export function useDatabase(database: ApiProxy): string {
  const verb = database === current ? "already on" : "switched to";
  setCurrentDatabase(database);
  return `${verb} db ${ApiProxy.referenceOf<DatabaseReference>(database).name}`;
}
