// What the host gave this Worker at its start. There is one sandbox to a Worker, so this is module state.
import { type FromSandbox, type IN_MAILBOX, type SandboxOptions, Signal, type Start } from "../protocol/messages.ts";
import type { Settings } from "../protocol/settings.ts";
import { Mailbox } from "../protocol/transport/mailbox.ts";

interface SandboxState {
  options: SandboxOptions;
  settings: Settings;
  signals: Int32Array;
  calls: MessagePort;
  orders: MessagePort;
  requests: Mailbox;
  replies: Mailbox;
  tellHost(message: FromSandbox | typeof IN_MAILBOX, transfer?: ArrayBuffer[]): void;
}

export const sandbox: SandboxState = {} as SandboxState;

export function initializeState({ calls, orders, requests, replies, signals, settings, options }: Start): void {
  // Bound now, before a script can replace the method.
  const post = calls.postMessage.bind(calls);
  const { add } = Atomics;
  const tellHost: SandboxState["tellHost"] = (message, transfer = []) => {
    post(message, transfer);
    add(sandbox.signals, Signal.Unread, 1);
  };
  Object.assign(sandbox, { options, settings, calls, orders, signals: new Int32Array(signals), tellHost });
  sandbox.requests = new Mailbox(requests);
  sandbox.replies = new Mailbox(replies);
}
