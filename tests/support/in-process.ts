import { SettingsStore } from "../../src/shell/config/store.ts";
import { Grants } from "../../src/shell/grants/grants.ts";
import type { ShellOptions } from "../../src/shell/options.ts";
import { Shell } from "../../src/shell/shell.ts";

/** A shell whose host is this process. */
export function shellInProcess(overrides: Partial<ShellOptions> = {}): Shell {
  const ignore = () => {};
  return new Shell({
    grants: new Grants({}, { scriptPaths: [] }),
    settings: new SettingsStore(undefined, ignore),
    sandbox: {
      isInteractive: true,
      isAtTerminal: false,
      colors: false,
      deepInspect: true,
      guardFormulas: true,
      args: [],
    },
    isReadOnly: false,
    warn: ignore,
    redact: (text) => text,
    askPassword: () => Promise.resolve(""),
    onExit: ignore,
    onUncaught: ignore,
    ...overrides,
  });
}
