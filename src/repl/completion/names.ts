// The names that completion draws on. Each is given at once as it was last known, and loaded anew in the background.
import { SCOPE } from "../../api/api-object.ts";
import type { Connection } from "../../api/connection/connection.ts";
import type { Scope } from "../../api/scope.ts";
import type { Shape } from "../../protocol/members.ts";
import type { Reference } from "../../protocol/references.ts";
import type { Shell } from "../../shell/shell.ts";
import type { Candidate } from "./candidates.ts";
import { loadOperators, type Operators } from "./operators.ts";
import { readCollections, readCommands, readDatabases, readFields, readVersion } from "./server-names.ts";

/** Where on which server one of the shell's objects belongs, as far as that is known. */
export interface Home {
  connection?: Connection;
  database?: string;
  collection?: string;
}

interface Entry {
  value?: unknown;
  /** The prompt at which it was last asked for. */
  prompt: number;
  loading?: Promise<void>;
}

const MOST_ENTRIES = 200;

export class Names {
  readonly #shell: Shell;
  readonly #entries = new Map<string, Entry>();
  #prompt = 0;
  #awaited: Promise<void>[] = [];

  constructor(shell: Shell) {
    this.#shell = shell;
  }

  /** An input may have changed anything, so each name is loaded again when it is next wanted. */
  expire(): void {
    this.#prompt++;
  }

  /** The loads that were under way for the names given out since the last call. */
  takeLoads(): Promise<void>[] {
    return this.#awaited.splice(0);
  }

  get currentHome(): Home {
    const { database } = this.#shell;
    return { connection: database?.[SCOPE].connection, database: database?.getName() };
  }

  homeOf(reference: Reference | undefined): Home {
    if (reference?.kind === "collection") return { ...this.homeOf(reference.database), collection: reference.name };
    if (reference?.kind === "database") return { ...this.homeOf(reference.mongo), database: reference.name };
    const object = reference?.kind === "handle" ? this.#shell.objectOf(reference) : undefined;
    return { connection: (object as { [SCOPE]?: Scope } | undefined)?.[SCOPE]?.connection };
  }

  get settings(): Candidate[] {
    return Object.keys(this.#shell.settings.values).sort().map((text) => ({ text }));
  }

  shape(path: string[]): Shape | undefined {
    return this.#get(["shape", ...path], () => this.#shell.shapeOf(path));
  }

  databases({ connection }: Home): Candidate[] {
    return (connection && this.#get(["databases", connection.tag], () => readDatabases(connection))) ?? [];
  }

  commands({ connection }: Home): Candidate[] {
    return (connection && this.#get(["commands", connection.tag], () => readCommands(connection), true)) ?? [];
  }

  collections({ connection, database }: Home): Candidate[] {
    if (connection === undefined || database === undefined) return [];
    return this.#get(["collections", connection.tag, database], () => readCollections(connection, database)) ?? [];
  }

  fields({ connection, database, collection }: Home): Candidate[] {
    if (!connection || !database || !collection || this.#shell.settings.values.disableSchemaSampling) return [];
    const key = ["fields", connection.tag, database, collection];
    return this.#get(key, () => readFields(connection, database, collection)) ?? [];
  }

  /** All of them, until the server's version is known. */
  operators({ connection }: Home): Operators | undefined {
    const version = connection && this.#get(["version", connection.tag], () => readVersion(connection), true);
    const all = this.#get(["operators"], () => loadOperators(undefined), true);
    return (version ? this.#get(["operators", version], () => loadOperators(version), true) : undefined) ?? all;
  }

  #get<Value>(parts: string[], load: () => Promise<Value>, isLasting = false): Value | undefined {
    const key = parts.join("\0");
    const entry = this.#entries.get(key) ?? { prompt: -1 };
    // The map's order is that of use, so that the first entry is the one to drop.
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    if (this.#entries.size > MOST_ENTRIES) this.#entries.delete(this.#entries.keys().next().value!);
    if (entry.prompt !== this.#prompt && !(isLasting && entry.value !== undefined)) {
      entry.prompt = this.#prompt;
      // Where a server refuses or is away, the user's own command will say so.
      const loading: Promise<void> = entry.loading = load().catch(() => entry.value).then((value) => {
        if (entry.loading === loading) Object.assign(entry, { value, loading: undefined });
      });
    }
    if (entry.loading !== undefined) this.#awaited.push(entry.loading);
    return entry.value as Value | undefined;
  }
}
