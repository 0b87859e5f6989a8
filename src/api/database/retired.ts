import { type Document, MongoServerError } from "mongodb";
import { MongoshDeprecatedError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { DatabaseLogin } from "./login.ts";

function removed(method: string): never {
  throw new MongoshDeprecatedError(
    `${method}() was removed in MongoDB 4.2. Copy with mongodump and mongorestore, or with a pipeline that ends in $out`,
  );
}

/** The methods of `Database` that only old scripts call. */
export abstract class DatabaseRetired extends DatabaseLogin {
  /** Gives the message of the last write's error, or null. A failed write throws, so nothing needs this. */
  async getLastError(w?: number | string, wtimeout?: number): Promise<string | null> {
    return (await this.#lastError("getLastError", { w, wtimeout })).err || null;
  }

  /** Gives the reply to `getLastError`, even if that is a refusal, as it is from MongoDB 5.1 on. */
  async getLastErrorObj(w?: number | string, wtimeout?: number, j?: boolean): Promise<Document> {
    return await this.#lastError("getLastErrorObj", { w, wtimeout, j });
  }

  /** Throws: MongoDB 4.2 removed it. */
  cloneDatabase(): never {
    removed("cloneDatabase");
  }

  /** Throws: MongoDB 4.2 removed it. */
  cloneCollection(): never {
    removed("cloneCollection");
  }

  /** Throws: MongoDB 4.2 removed it. */
  copyDatabase(): never {
    removed("copyDatabase");
  }

  async #lastError(method: string, concern: Document): Promise<Document> {
    this[SCOPE].context.warn(`DeprecationWarning: Database.${method}() is deprecated. A write that fails throws.`);
    const given = Object.entries(concern).filter(([, value]) => value !== undefined);
    try {
      return await this.runCommand({ getlasterror: 1, ...Object.fromEntries(given) });
    } catch (error) {
      if (error instanceof MongoServerError) return error.errorResponse;
      throw error;
    }
  }
}
