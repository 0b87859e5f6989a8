// What the host gave this Worker at its start. There is one sandbox to a Worker, so this is module state.
import type { FromSandbox, IN_MAILBOX, SandboxOptions, Start } from "../protocol/messages.ts";
import type { Settings } from "../protocol/settings.ts";
import { Mailbox } from "../protocol/transport/mailbox.ts";
import { SharedSlot } from "../protocol/transport/shared-slots.ts";

interface SandboxState {
  options: SandboxOptions;
  settings: Settings;
  shared: Int32Array;
  calls: MessagePort;
  control: MessagePort;
  requests: Mailbox;
  replies: Mailbox;
  tellHost(message: FromSandbox | typeof IN_MAILBOX, transfer?: ArrayBuffer[]): void;
}

export const sandbox: SandboxState = {} as SandboxState;

export function initializeState({ calls, control, requests, replies, shared, settings, options }: Start): void {
  // Bound now, before a script can replace the method.
  const post = calls.postMessage.bind(calls);
  const { add } = Atomics;
  const tellHost: SandboxState["tellHost"] = (message, transfer = []) => {
    post(message, transfer);
    add(sandbox.shared, SharedSlot.UnreadMessages, 1);
  };
  Object.assign(sandbox, { options, settings, calls, control, shared: new Int32Array(shared), tellHost });
  sandbox.requests = new Mailbox(requests);
  sandbox.replies = new Mailbox(replies);
}
