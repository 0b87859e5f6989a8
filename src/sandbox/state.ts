// What the host gave this Worker at its start. There is one sandbox to a Worker, so this is module state.
import type { FromSandbox, SandboxOptions, Start } from "../protocol/messages.ts";
import type { Settings } from "../protocol/settings.ts";

interface SandboxState {
  options: SandboxOptions;
  settings: Settings;
  signals: Int32Array;
  calls: MessagePort;
  tellHost(message: FromSandbox, transfer?: ArrayBuffer[]): void;
}

export const sandbox: SandboxState = {} as SandboxState;

export function initializeState({ calls, signals, settings, options }: Start): void {
  // Bound now, before a script can replace the method.
  const tellHost = calls.postMessage.bind(calls);
  Object.assign(sandbox, { options, settings, calls, signals: new Int32Array(signals), tellHost });
}
