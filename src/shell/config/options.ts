// The settings of `config`: their defaults, and what each accepts.
import { FORMAT_NAMES } from "../../catalog/formats.ts";
import { DEFAULT_SETTINGS, type Settings } from "../../protocol/settings.ts";

export interface AllSettings extends Settings {
  editor: string | null;
  historyLength: number;
  redactHistory: "keep" | "remove" | "remove-redact";
  disableSchemaSampling: boolean;
  disableLogging: boolean;
  enableTelemetry: false;
}

export const DEFAULTS: Readonly<AllSettings> = {
  ...DEFAULT_SETTINGS,
  editor: null,
  historyLength: 1000,
  redactHistory: "remove",
  disableSchemaSampling: false,
  disableLogging: false,
  enableTelemetry: false,
};

interface Setting {
  /** One line of Markdown, for the reference. */
  summary: string;
  /** What `accepts` wants, in words that follow "must be". */
  wanted: string;
  accepts(value: unknown): boolean;
}

const isCount = (value: unknown): boolean => value === Infinity || (Number.isInteger(value) && (value as number) >= 0);
const BOOLEAN = { wanted: "a boolean", accepts: (value: unknown): boolean => typeof value === "boolean" };
const COUNT = { wanted: "a positive integer", accepts: isCount };

export const SETTINGS: Readonly<Record<keyof AllSettings, Setting>> = {
  displayBatchSize: {
    summary: "How many documents a cursor shows before it waits for `it`",
    ...COUNT,
    accepts: (value) => isCount(value) && value !== 0,
  },
  maxTimeMS: {
    summary: "The time limit of each operation on the server, in milliseconds",
    wanted: "null or a positive integer",
    accepts: (value) => value === null || (isCount(value) && value !== Infinity),
  },
  inspectDepth: { summary: "How many levels of your own objects are printed. It may be `Infinity`", ...COUNT },
  inspectCompact: {
    summary: "How many inner levels may share a line. `false` gives each field its own",
    wanted: "a boolean or a positive integer",
    accepts: (value) => typeof value === "boolean" || isCount(value),
  },
  showStackTraces: { summary: "Whether errors show their whole stack", ...BOOLEAN },
  format: {
    summary: "The output format of results at the prompt",
    wanted: `one of 'shell', '${FORMAT_NAMES.slice(0, -1).join("', '")}' or '${FORMAT_NAMES.at(-1)}'`,
    accepts: (value) => value === "shell" || FORMAT_NAMES.some((name) => name === value),
  },
  editor: {
    summary: "The command that `edit` starts. Setting it needs `--allow-run`, or your consent",
    wanted: "a string or null",
    accepts: (value) => value === null || typeof value === "string",
  },
  historyLength: { summary: "How many inputs the history keeps", ...COUNT },
  redactHistory: {
    summary: "How much the history leaves out",
    wanted: "one of 'keep', 'remove', or 'remove-redact'",
    accepts: (value) => value === "keep" || value === "remove" || value === "remove-redact",
  },
  disableSchemaSampling: { summary: "Stops completion from sampling documents for field names", ...BOOLEAN },
  disableLogging: { summary: "Turns off the log file that `log.info()` and the other log methods write", ...BOOLEAN },
  enableTelemetry: {
    summary: "Kept for scripts that turn telemetry off",
    wanted: "false, since this shell has no telemetry",
    accepts: (value) => value === false,
  },
};

export function isSettingName(name: string): name is keyof AllSettings {
  return Object.hasOwn(SETTINGS, name);
}

/** What is wrong with a value for a setting, if anything is. */
export function faultOf(name: keyof AllSettings, value: unknown): string | undefined {
  const { wanted, accepts } = SETTINGS[name];
  return accepts(value) ? undefined : `${name} must be ${wanted}`;
}
