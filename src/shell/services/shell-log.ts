import { BSON, type Document } from "mongodb";
import { dirname, join } from "node:path";
import { ApiObject, DESCRIBE } from "../../api/api-object.ts";
import { requireType } from "../../api/arguments/checks.ts";
import { MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { dataFolder } from "../../base/folders.ts";
import { maskUris } from "../../base/secrets.ts";
import type { SettingsStore } from "../config/store.ts";

const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

/** `log`: entries that scripts write, in the server's JSON format. The file is made at the first use. */
export class ShellLog extends ApiObject {
  readonly #settings: SettingsStore;
  readonly #redact: (text: string) => string;
  readonly #writeLine: (line: string) => void;
  readonly #path: string | undefined;

  constructor(settings: SettingsStore, redact: (text: string) => string, writeLine?: (line: string) => void) {
    super();
    this.#settings = settings;
    this.#redact = redact;
    this.#writeLine = writeLine ?? ((line) => this.#append(line));
    const folder = dataFolder();
    this.#path = folder && join(folder, "logs", `${new BSON.ObjectId()}_log`);
  }

  getPath(): string {
    return this.#append("");
  }

  info(message: string, attributes?: Document): void {
    this.#write("info", "I", message, attributes);
  }

  warn(message: string, attributes?: Document): void {
    this.#write("warn", "W", message, attributes);
  }

  error(message: string, attributes?: Document): void {
    this.#write("error", "E", message, attributes);
  }

  fatal(message: string, attributes?: Document): void {
    this.#write("fatal", "F", message, attributes);
  }

  debug(message: string, attributes?: Document, level = 1): void {
    if (![1, 2, 3, 4, 5].includes(level)) throw new MongoshInvalidInputError("The level of log.debug() is 1 to 5");
    this.#write("debug", `D${level}`, message, attributes);
  }

  override [DESCRIBE](): string {
    return "The shell's log: see log.help()";
  }

  #write(method: string, severity: string, msg: string, attr: Document | undefined): void {
    requireType(`log.${method}`, "message", msg, "string");
    if (this.#settings.values.disableLogging) return;
    const entry = { t: new Date(), s: severity, c: "MONGOSH-SCRIPTS", id: 1_000_000_054, ctx: "custom-log", msg };
    const line = BSON.EJSON.stringify(attr === undefined ? entry : { ...entry, attr });
    // A secret with a quote or a backslash is not to be found in the JSON itself.
    const redact = (text: string): string => maskUris(this.#redact(text));
    this.#writeLine(`${line.replace(JSON_STRING, (literal) => JSON.stringify(redact(JSON.parse(literal))))}\n`);
  }

  #append(text: string): string {
    if (this.#path === undefined) {
      throw new MongoshRuntimeError("There is no folder for the log: set HOME or XDG_DATA_HOME");
    }
    Deno.mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
    Deno.writeTextFileSync(this.#path, text, { append: true, mode: 0o600 });
    return this.#path;
  }
}
