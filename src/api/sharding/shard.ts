import { ApiObject, DESCRIBE } from "../api-object.ts";
import type { Database } from "../database/database.ts";

export class Shard extends ApiObject {
  constructor(readonly database: Database) {
    super();
  }

  override [DESCRIBE](): string {
    return "Shard";
  }
}
