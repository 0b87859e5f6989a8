import { MongoshRuntimeError } from "../../base/errors.ts";
import { readConfig, updateConfig } from "./file.ts";
import { type AllSettings, DEFAULTS, faultOf, isSettingName } from "./options.ts";

/** JSON has no word for it, and `inspectDepth` is often set to it. */
const INFINITY = "Infinity";

const revived = (stored: unknown): unknown => stored === INFINITY ? Infinity : stored;

const NO_ROOM = /no space|not enough space|quota|too large/i;

/** The settings of one shell. With a path, they are read from the config file and changes are written to it. */
export class SettingsStore {
  #values: Readonly<AllSettings> = DEFAULTS;
  readonly #path: string | undefined;
  readonly #warn: (message: string) => void;

  constructor(path: string | undefined, warn: (message: string) => void) {
    this.#path = path;
    this.#warn = warn;
    if (path === undefined) return;
    try {
      for (const [name, stored] of Object.entries(readConfig(path).settings)) {
        if (!isSettingName(name)) continue;
        const value = revived(stored);
        const fault = faultOf(name, value);
        if (fault === undefined) this.#values = { ...this.#values, [name]: value };
        else warn(`in ${path}, ${fault}. The default is used.`);
      }
    } catch (error) {
      warn(`${(error as Error).message}.`);
    }
  }

  /** A new object after each change. */
  get values(): Readonly<AllSettings> {
    return this.#values;
  }

  /** What a shell that started now would find in the file. Undefined if that cannot be told. */
  saved<Name extends keyof AllSettings>(name: Name): AllSettings[Name] | undefined {
    if (this.#path === undefined) return this.#values[name];
    try {
      const value = revived(readConfig(this.#path).settings[name] ?? DEFAULTS[name]);
      return faultOf(name, value) === undefined ? value as AllSettings[Name] : undefined;
    } catch {
      return undefined;
    }
  }

  /** Changes settings for this run alone. */
  override(values: Partial<AllSettings>): void {
    this.#values = { ...this.#values, ...values };
  }

  /**
   * Without a value, goes back to the default. If the file cannot be written, the change holds for this run. That is
   * only a warning, since a home folder may be read-only by design; a full disk is an error.
   */
  async set(name: keyof AllSettings, value?: unknown): Promise<void> {
    this.#values = { ...this.#values, [name]: value === undefined ? DEFAULTS[name] : value };
    if (this.#path === undefined) return;
    try {
      await updateConfig(this.#path, ({ settings }) => {
        settings[name] = value === Infinity ? INFINITY : value;
      });
    } catch (error) {
      const message = `"${name}" was not saved, and holds for this run only. ${(error as Error).message}`;
      if (NO_ROOM.test(message)) throw new MongoshRuntimeError(`${message}. Make room for ${this.#path}`);
      this.#warn(`${message}.`);
    }
  }
}
