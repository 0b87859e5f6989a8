// A cache of the names that completion offers. A lookup returns the cached value at once, and refreshes it in the
// background, at most once for each prompt.
import { SCOPE } from "../../api/api-object.ts";
import type { Connection } from "../../api/connection/connection.ts";
import type { Scope } from "../../api/scope.ts";
import type { Shape } from "../../protocol/members.ts";
import type { Reference } from "../../protocol/references.ts";
import type { Shell } from "../../shell/shell.ts";
import type { Candidate } from "./candidates.ts";
import { loadOperators, type Operators } from "./operators.ts";
import { readCollections, readCommands, readDatabases, readFields, readVersion } from "./server-names.ts";

/** The connection, database and collection that an object such as `db.orders` belongs to, as far as they are known. */
export interface Namespace {
  connection?: Connection;
  database?: string;
  collection?: string;
}

interface CacheEntry {
  value?: unknown;
  /** The number of the prompt at which it was last fetched. */
  prompt: number;
  loading?: Promise<void>;
}

const MOST_ENTRIES = 200;

export class Names {
  readonly #shell: Shell;
  readonly #entries = new Map<string, CacheEntry>();
  #prompt = 0;
  #awaited: Promise<void>[] = [];

  constructor(shell: Shell) {
    this.#shell = shell;
  }

  /** An input may have changed anything, so each name is loaded again when it is next wanted. */
  expire(): void {
    this.#prompt++;
  }

  /** The unfinished fetches behind the lookups since the last call, for a caller who wants to ask again afterwards. */
  takeLoads(): Promise<void>[] {
    return this.#awaited.splice(0);
  }

  get currentNamespace(): Namespace {
    const { database } = this.#shell;
    return { connection: database?.[SCOPE].connection, database: database?.getName() };
  }

  namespaceOf(reference: Reference | undefined): Namespace {
    if (reference?.kind === "collection") {
      return { ...this.namespaceOf(reference.database), collection: reference.name };
    }
    if (reference?.kind === "database") return { ...this.namespaceOf(reference.mongo), database: reference.name };
    const object = reference?.kind === "handle" ? this.#shell.objectOf(reference) : undefined;
    return { connection: (object as { [SCOPE]?: Scope } | undefined)?.[SCOPE]?.connection };
  }

  get settings(): Candidate[] {
    return Object.keys(this.#shell.settings.values).sort().map((text) => ({ text }));
  }

  shape(path: string[]): Shape | undefined {
    return this.#get(["shape", ...path], () => this.#shell.shapeOf(path));
  }

  databases({ connection }: Namespace): Candidate[] {
    return (connection && this.#get(["databases", connection.tag], () => readDatabases(connection))) ?? [];
  }

  commands({ connection }: Namespace): Candidate[] {
    return (connection && this.#get(["commands", connection.tag], () => readCommands(connection), true)) ?? [];
  }

  collections({ connection, database }: Namespace): Candidate[] {
    if (connection === undefined || database === undefined) return [];
    return this.#get(["collections", connection.tag, database], () => readCollections(connection, database)) ?? [];
  }

  fields({ connection, database, collection }: Namespace): Candidate[] {
    if (!connection || !database || !collection || this.#shell.settings.values.disableSchemaSampling) return [];
    const key = ["fields", connection.tag, database, collection];
    return this.#get(key, () => readFields(connection, database, collection)) ?? [];
  }

  /** The operators that the server's version has; or all operators, until that version is known. */
  operators({ connection }: Namespace): Operators | undefined {
    const version = connection && this.#get(["version", connection.tag], () => readVersion(connection), true);
    const all = this.#get(["operators"], () => loadOperators(undefined), true);
    return (version ? this.#get(["operators", version], () => loadOperators(version), true) : undefined) ?? all;
  }

  #get<Value>(parts: string[], load: () => Promise<Value>, neverChanges = false): Value | undefined {
    const key = parts.join("\0");
    const entry = this.#entries.get(key) ?? { prompt: -1 };
    // A Map keeps insertion order, so inserting again on each use leaves the least recently used entry first.
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    if (this.#entries.size > MOST_ENTRIES) this.#entries.delete(this.#entries.keys().next().value!);
    if (entry.prompt !== this.#prompt && !(neverChanges && entry.value !== undefined)) {
      entry.prompt = this.#prompt;
      // A failed fetch keeps the old value and stays silent: the user's own command will report the fault.
      const loading: Promise<void> = entry.loading = load().catch(() => entry.value).then((value) => {
        if (entry.loading === loading) Object.assign(entry, { value, loading: undefined });
      });
    }
    if (entry.loading !== undefined) this.#awaited.push(entry.loading);
    return entry.value as Value | undefined;
  }
}
