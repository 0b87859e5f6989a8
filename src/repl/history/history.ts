// The inputs of this run, as they were typed, after those of earlier runs, as they were stored.
import { join } from "node:path";
import { dataFolder } from "../../base/folders.ts";
import type { SettingsStore } from "../../shell/config/store.ts";
import { appendHistory, latest, readHistory } from "./file.ts";

export interface HistoryOptions {
  settings: SettingsStore;
  /** Takes out the secrets that the host knows of. */
  redact(text: string): string;
  warn(message: string): void;
}

/** It takes a while to load, which the first prompt does not wait for. */
const masking = (): Promise<typeof import("./masking.ts")> => import("./masking.ts");

export class History {
  #typed: string[] = [];
  #stored: string[] = [];
  #storedBefore: string[] | undefined;
  /** Undefined without a home folder, and once the file has proved unusable. */
  #path: string | undefined;
  readonly #options: HistoryOptions;

  constructor(options: HistoryOptions) {
    const folder = dataFolder();
    this.#path = folder && join(folder, "history.jsonl");
    this.#options = options;
  }

  /** For recall at the prompt, oldest first. */
  get typed(): readonly string[] {
    return this.#typed;
  }

  /** For scripts, which must not see a secret. The input that is running is not among them. */
  get earlier(): string[] {
    return (this.#storedBefore ?? this.#stored).map(this.#options.redact);
  }

  get #limit(): number {
    return this.#options.settings.values.historyLength;
  }

  /** A damaged config file, or another shell's higher setting, must not cost entries. */
  get #fileLimit(): number {
    return Math.max(this.#limit, this.#options.settings.saved("historyLength") ?? Infinity);
  }

  /** Reads the file. If there is none, this is a first run: it gives a note of what it has taken from mongosh. */
  async load(): Promise<string | undefined> {
    let note: string | undefined;
    await this.#withFile(async (path) => {
      const entries = await readHistory(path);
      if (entries === undefined) note = await this.#takeOver(path);
      else this.#stored = latest(entries, this.#limit);
    });
    this.#typed = [...this.#stored];
    return note;
  }

  async add(entry: string): Promise<void> {
    this.#storedBefore = this.#stored;
    if (entry === this.#typed.at(-1)) return;
    this.#typed = latest([...this.#typed, entry], this.#limit);
    const added = await this.#storable([entry]);
    this.#stored = latest([...this.#stored, ...added], this.#limit);
    await this.#withFile((path) => appendHistory(path, added, this.#fileLimit));
  }

  async #takeOver(path: string): Promise<string | undefined> {
    // The file is made first, since a missing one marks a first run, and would repeat the import at every start.
    await appendHistory(path, [], this.#limit);
    const { importSettings, mongoshHistory } = await import("./from-mongosh.ts");
    const settingCount = await importSettings(this.#options.settings);
    const entries = await mongoshHistory();
    if (entries.length > 0) {
      this.#stored = latest(await this.#storable(entries), this.#limit);
      await appendHistory(path, this.#stored, this.#limit);
    }
    const taken = [...this.#stored.length > 0 ? ["history"] : [], ...settingCount > 0 ? ["settings"] : []];
    return taken.length > 0 ? `Copied your ${taken.join(" and ")} from mongosh.` : undefined;
  }

  async #storable(entries: string[]): Promise<string[]> {
    const { masked } = await masking();
    const { settings, redact } = this.#options;
    return entries.flatMap((entry) => masked(redact(entry), settings.values.redactHistory) ?? []);
  }

  async #withFile(action: (path: string) => Promise<void>): Promise<void> {
    const path = this.#path;
    try {
      if (path !== undefined) await action(path);
    } catch (error) {
      this.#path = undefined;
      this.#options.warn(`cannot use ${path}: ${(error as Error).message}. This run's history is not saved.`);
    }
  }
}
