import type { OutputFormat } from "../formats/writer.ts";

/** The settings of `config` that the API and the sandbox act on. */
export interface Settings {
  displayBatchSize: number;
  maxTimeMS: number | null;
  inspectDepth: number;
  inspectCompact: number | boolean;
  showStackTraces: boolean;
  format: "shell" | OutputFormat;
}

export const DEFAULT_SETTINGS: Readonly<Settings> = {
  displayBatchSize: 20,
  maxTimeMS: null,
  inspectDepth: 6,
  inspectCompact: 3,
  showStackTraces: false,
  format: "shell",
};
