// The settings of `config`: their defaults, and what each accepts.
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

type Rule = [wanted: string, accepts: (value: unknown) => boolean];

const isCount = (value: unknown): boolean => value === Infinity || (Number.isInteger(value) && (value as number) >= 0);
const BOOLEAN: Rule = ["a boolean", (value) => typeof value === "boolean"];

const RULES: Record<keyof AllSettings, Rule> = {
  displayBatchSize: ["a positive integer", (value) => isCount(value) && value !== 0],
  maxTimeMS: ["null or a positive integer", (value) => value === null || (isCount(value) && value !== Infinity)],
  inspectDepth: ["a positive integer", isCount],
  inspectCompact: ["a boolean or a positive integer", (value) => typeof value === "boolean" || isCount(value)],
  showStackTraces: BOOLEAN,
  format: [
    "one of 'shell', 'json', 'jsonl', 'csv' or 'table'",
    (value) => typeof value === "string" && /^(shell|jsonl?|csv|table)$/.test(value),
  ],
  editor: ["a string or null", (value) => value === null || typeof value === "string"],
  historyLength: ["a positive integer", isCount],
  redactHistory: [
    "one of 'keep', 'remove', or 'remove-redact'",
    (value) => value === "keep" || value === "remove" || value === "remove-redact",
  ],
  disableSchemaSampling: BOOLEAN,
  disableLogging: BOOLEAN,
  enableTelemetry: ["false, since this shell has no telemetry", (value) => value === false],
};

export function isSettingName(name: string): name is keyof AllSettings {
  return Object.hasOwn(RULES, name);
}

/** What is wrong with a value for a setting, if anything is. */
export function faultOf(name: keyof AllSettings, value: unknown): string | undefined {
  const [wanted, accepts] = RULES[name];
  return accepts(value) ? undefined : `${name} must be ${wanted}`;
}
