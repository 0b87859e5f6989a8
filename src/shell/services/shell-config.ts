import { ApiObject, DESCRIBE } from "../../api/api-object.ts";
import { requireType } from "../../api/arguments/checks.ts";
import type { Warn } from "../../base/warnings.ts";
import { faultOf, isSettingName } from "../config/options.ts";
import type { SettingsStore } from "../config/store.ts";
import type { Grants } from "../grants/grants.ts";

/** `config`. As in mongosh, a refusal is its result and not an error, so that a shared rc file runs to its end. */
export class ShellConfig extends ApiObject {
  readonly #store: SettingsStore;
  readonly #grants: Grants;
  readonly #warn: Warn | undefined;

  /** `warn` is for a script, where nobody sees the result. */
  constructor(store: SettingsStore, grants: Grants, warn?: Warn) {
    super();
    this.#store = store;
    this.#grants = grants;
    this.#warn = warn;
  }

  get(name: string): unknown {
    requireType("config.get", "name", name, "string");
    return isSettingName(name) ? this.#store.values[name] : undefined;
  }

  async set(name: string, value: unknown): Promise<string> {
    requireType("config.set", "name", name, "string");
    if (!isSettingName(name)) return this.#refuse(unavailable(name));
    const fault = faultOf(name, value);
    if (fault !== undefined) return this.#refuse(`Cannot set option "${name}": ${fault}`);
    // The host starts the editor, in this run and in later ones.
    if (name === "editor" && value !== null && value !== this.#store.values.editor) {
      await this.#grants.require("run", value as string);
    }
    await this.#store.set(name, value);
    return `Setting "${name}" has been changed`;
  }

  async reset(name: string): Promise<string> {
    requireType("config.reset", "name", name, "string");
    if (!isSettingName(name)) return unavailable(name);
    await this.#store.set(name);
    return `Setting "${name}" has been reset to its default value`;
  }

  override [DESCRIBE](): Map<string, unknown> {
    return new Map(Object.entries(this.#store.values));
  }

  #refuse(message: string): string {
    this.#warn?.(message);
    return message;
  }
}

function unavailable(name: string): string {
  return `Option "${name}" is not available in this environment`;
}
