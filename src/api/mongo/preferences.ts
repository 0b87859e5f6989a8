import {
  type Db,
  type HedgeOptions,
  ReadConcern,
  type ReadConcernLevel,
  ReadPreference,
  type ReadPreferenceMode,
  type TagSet,
  type W,
  type WriteConcern,
  type WriteConcernSettings,
} from "mongodb";
import { MongoshInvalidInputError, MongoshUnimplementedError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { changedWriteConcern } from "../concerns.ts";
import { toNumber } from "../crud-options.ts";
import { optionalFields } from "../documents.ts";
import { MongoEncryption } from "./encryption.ts";

/** A read preference as one document. */
export interface ReadPreferenceFields {
  mode: ReadPreferenceMode;
  tags?: TagSet[];
  hedge?: HedgeOptions;
  maxStalenessSeconds?: number;
}

/** The read preference and the concerns of a `Mongo`. Changing one opens no new connection, so sessions go on. */
export abstract class MongoPreferences extends MongoEncryption {
  /** Has what the connection string asked for, and over that what has been set since. */
  get #inForce(): Db {
    return this[SCOPE].driverDb("admin");
  }

  /** Gives the read preference. */
  getReadPref(): ReadPreference {
    return this.#inForce.readPreference;
  }

  /** Gives the mode of the read preference. */
  getReadPrefMode(): ReadPreferenceMode {
    return this.getReadPref().mode;
  }

  /** Gives the tag sets of the read preference, if it has any. */
  getReadPrefTagSet(): TagSet[] | undefined {
    return this.getReadPref().tags;
  }

  /** Chooses which members of a replica set are read from. */
  setReadPref(mode?: ReadPreferenceMode | ReadPreferenceFields, tagSet?: TagSet[], hedge?: HedgeOptions): void {
    if (mode == null) return;
    const given = typeof mode === "object" ? mode : { mode };
    // The limits of the connection string stay, but for the one mode that can have none.
    const kept = given.mode === "primary" ? undefined : this[SCOPE].connection.client.readPreference;
    this[SCOPE].connection.defaults.readPreference = new ReadPreference(
      given.mode,
      tagSet ?? given.tags ?? kept?.tags,
      {
        hedge: hedge ?? given.hedge,
        maxStalenessSeconds: given.maxStalenessSeconds ?? kept?.maxStalenessSeconds,
      },
    );
  }

  /** Allows reads from a secondary, unless the read preference does so already. */
  setSecondaryOk(): void {
    this[SCOPE].context.warn(
      'DeprecationWarning: setSecondaryOk() and its kin are deprecated. Use setReadPref("primaryPreferred")',
    );
    if (this.getReadPrefMode() === "primary") this.setReadPref("primaryPreferred");
  }

  /** The old shell's name for `setSecondaryOk`. With `false`, reads go to the primary alone again. */
  setSlaveOk(isAllowed: boolean = true): void {
    if (isAllowed) this.setSecondaryOk();
    else this.setReadPref("primary");
  }

  /** Gives the level of the read concern, if one is set. */
  getReadConcern(): string | undefined {
    return this.#inForce.readConcern?.level;
  }

  /** Sets the level of the read concern. */
  setReadConcern(level?: ReadConcernLevel | { level: ReadConcernLevel }): void {
    if (!level) return;
    const name = typeof level === "object" ? level.level : level;
    requireType("setReadConcern", "level", name, "string");
    this[SCOPE].connection.defaults.readConcern = new ReadConcern(name);
  }

  /** Gives the write concern, if one is set. */
  getWriteConcern(): WriteConcern | undefined {
    return this.#inForce.writeConcern;
  }

  /** Changes the given fields of the write concern. */
  setWriteConcern(concern: W | WriteConcernSettings, wtimeoutMS?: number, journal?: boolean): void {
    requireType("setWriteConcern", "w", concern ?? undefined, "number", "string", "object");
    if (wtimeoutMS !== undefined) requireType("setWriteConcern", "wtimeoutMS", wtimeoutMS, "number");
    if (journal !== undefined) requireType("setWriteConcern", "j", journal, "boolean");
    if (isDocument(concern) && (wtimeoutMS !== undefined || journal !== undefined)) {
      throw new MongoshInvalidInputError("setWriteConcern() takes (w, wtimeout, j), or one document with all of them");
    }
    const w = typeof concern === "object" && !isDocument(concern) ? toNumber("w", concern) : concern as W;
    const changes = isDocument(concern) ? optionalFields("setWriteConcern", "w", concern) : { w, wtimeoutMS, journal };
    const changed = changedWriteConcern(this.getWriteConcern(), changes);
    if (changed !== undefined) this[SCOPE].connection.defaults.writeConcern = changed;
  }

  /** Always throws: causal consistency belongs to a session. */
  isCausalConsistency(): never {
    throw new MongoshUnimplementedError(
      "Causal consistency belongs to a session, where it is on unless session.getOptions() says otherwise",
    );
  }

  /** Always throws: causal consistency belongs to a session. */
  setCausalConsistency(): never {
    throw new MongoshUnimplementedError(
      "Causal consistency cannot be set for a whole connection. Use startSession({ causalConsistency: true })",
    );
  }
}
