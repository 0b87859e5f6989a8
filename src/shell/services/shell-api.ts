import type { Document } from "mongodb";
import { ApiObject, DESCRIBE, INTERNAL, type InternalMethods } from "../../api/api-object.ts";
import { requireType } from "../../api/arguments/checks.ts";
import { databaseOf, toConnectionString, withLogin } from "../../api/connecting/address.ts";
import type { Context } from "../../api/context.ts";
import type { Database } from "../../api/database/database.ts";
import type { Mongo } from "../../api/mongo/mongo.ts";
import { openMongo } from "../../api/mongo/open-mongo.ts";
import { COMPATIBLE_VERSION } from "../../base/version.ts";
import { type BuildInfo, buildInfo } from "../build-info.ts";
import { Spool } from "./spool.ts";

const NO_TELEMETRY = "Telemetry is off: this shell has none.";

/** The global functions that need the host. */
export class ShellApi extends ApiObject {
  readonly #context: Context;
  readonly #history: () => string[];

  constructor(context: Context, history: () => string[]) {
    super();
    this.#context = context;
    this.#history = history;
  }

  async Mongo(address?: string, encryption?: Parameters<typeof openMongo>[2], options?: Document): Promise<Mongo> {
    return await openMongo(this.#context, address, encryption, options);
  }

  async connect(address: string, user?: string, password?: string | null): Promise<Database> {
    requireType("connect", "address", address, "string");
    if (user !== undefined) requireType("connect", "user", user, "string");
    if (password !== undefined && password !== null) requireType("connect", "password", password, "string");
    const uri = toConnectionString(address);
    if (user) password ??= await this.passwordPrompt();
    return (await openMongo(this.#context, withLogin(uri, user, password ?? undefined))).getDB(databaseOf(uri));
  }

  async passwordPrompt(): Promise<string> {
    return await this.#context.askPassword("Enter password: ");
  }

  override get [INTERNAL](): InternalMethods {
    return { openSpool: () => new Spool() };
  }

  history(): string[] {
    return this.#history();
  }

  version(): string {
    return COMPATIBLE_VERSION;
  }

  buildInfo(): BuildInfo {
    return buildInfo();
  }

  enableTelemetry(): string {
    return NO_TELEMETRY;
  }

  disableTelemetry(): string {
    return NO_TELEMETRY;
  }

  override [DESCRIBE](): string {
    return "The shell";
  }
}
