// The host's end of one Worker.
import {
  type EndingSignal,
  type FromSandbox,
  IN_MAILBOX,
  type Reply,
  type SandboxOptions,
  type SandboxResult,
  signalBit,
  type Start,
  type ToSandbox,
} from "../protocol/messages.ts";
import type { Settings } from "../protocol/settings.ts";
import { HandoverWait } from "../protocol/transport/handover.ts";
import { Mailbox } from "../protocol/transport/mailbox.ts";
import { ScreenLock } from "../protocol/transport/screen-lock.ts";
import { InterruptBit, SharedSlot } from "../protocol/transport/shared-slots.ts";
import { checkedMessage } from "./checked-message.ts";
import { WORKER_URL } from "./worker-entry.ts";

/** A message that is answered. */
type Question = ToSandbox extends infer Each ? Each extends { id: number } ? Omit<Each, "id"> : never : never;

/** While the process is larger than this, running code is asked to check its heap, this often. */
const LARGE_BYTES = 256 << 20;
const MEMORY_CHECK_MS = 50;

export interface LinkOptions {
  permissions: Deno.PermissionOptionsObject;
  /** Its values are replaced as a whole when one of them changes. */
  settings: { readonly values: Settings };
  options: SandboxOptions;
  /** Gets each message that is well formed. */
  onMessage(message: FromSandbox): void;
  /** The Worker has ended by itself. */
  onCrash(reason: string): void;
}

export class SandboxLink {
  readonly #worker: Worker;
  readonly #calls: MessagePort;
  readonly #control: MessagePort;
  readonly #shared: Int32Array<SharedArrayBuffer>;
  readonly #requests = new Mailbox();
  readonly #replies = new Mailbox();
  readonly #handover: HandoverWait;
  readonly #onMessage: LinkOptions["onMessage"];
  readonly #answers = new Map<number, (result: SandboxResult) => void>();
  readonly #settings: LinkOptions["settings"];
  #sentSettings: Settings;
  #isAbandoned = false;
  #lastId = 0;
  #memoryWatch: ReturnType<typeof setInterval> | undefined;

  constructor({ permissions, settings, options, onMessage, onCrash }: LinkOptions) {
    const [calls, control] = [new MessageChannel(), new MessageChannel()];
    this.#calls = calls.port1;
    this.#control = control.port1;
    this.#shared = new Int32Array(new SharedArrayBuffer(SharedSlot.Count * Int32Array.BYTES_PER_ELEMENT));
    this.#worker = new Worker(WORKER_URL, { type: "module", deno: { permissions } });
    this.#worker.onerror = (event) => {
      event.preventDefault();
      if (!this.#isAbandoned) onCrash(event.message);
    };
    this.#settings = settings;
    this.#sentSettings = settings.values;
    const start: Start = {
      calls: calls.port2,
      control: control.port2,
      requests: this.#requests.memory,
      replies: this.#replies.memory,
      shared: this.#shared.buffer,
      settings: this.#sentSettings,
      options,
    };
    this.#worker.postMessage(start, [calls.port2, control.port2]);
    this.#onMessage = onMessage;
    this.#handover = new HandoverWait(this.#shared);
    this.#calls.onmessage = ({ data }) => {
      this.#receive(data);
      Atomics.sub(this.#shared, SharedSlot.UnreadMessages, 1);
    };
  }

  get screenLock(): ScreenLock {
    return new ScreenLock(this.#shared);
  }

  get hasStarted(): boolean {
    return Atomics.load(this.#shared, SharedSlot.Started) !== 0;
  }

  get isAbandoned(): boolean {
    return this.#isAbandoned;
  }

  /** Sends the settings, if they have changed. Each reply does that too. */
  updateSettings(): void {
    const settings = this.#changedSettings();
    if (settings !== undefined) this.tell({ type: "settings", settings });
  }

  tell(message: ToSandbox): void {
    this.#control.postMessage(message);
  }

  ask(question: Question): Promise<SandboxResult> {
    const id = ++this.#lastId;
    this.tell({ ...question, id });
    this.#memoryWatch ??= setInterval(() => this.#watchMemory(), MEMORY_CHECK_MS);
    return new Promise((resolve) => this.#answers.set(id, resolve));
  }

  /** Settles what `ask` has promised. */
  settle(id: number, result: SandboxResult): void {
    this.#answers.get(id)?.(result);
    this.#answers.delete(id);
  }

  reply({ transfer, ...reply }: Reply): void {
    reply.settings = this.#changedSettings();
    // The sandbox reads the mailbox before the port. So that no reply overtakes another, only a lone call's goes there.
    const isAlone = Atomics.load(this.#shared, SharedSlot.AwaitedCalls) === 0 && reply.settings === undefined;
    if (!(isAlone && this.#replies.put(reply))) this.#calls.postMessage(reply, transfer ?? []);
    // With several calls under way, the host has better things to do than to wait for the next.
    if (Atomics.load(this.#shared, SharedSlot.AwaitedCalls) > 1) this.#wake();
    else if (this.#handover.after(this.#wake)) queueMicrotask(() => this.#receive(IN_MAILBOX));
  }

  /** Sets or clears the interrupt flag. While it is set, loops and shell calls throw, and blocked calls wake to do so. */
  set isInterrupted(value: boolean) {
    Atomics.store(this.#shared, SharedSlot.InterruptFlag, value ? InterruptBit.Stop : 0);
    Atomics.notify(this.#shared, SharedSlot.InterruptFlag);
    this.#wakeBlocked();
  }

  /** Has the script's handlers of a signal run. Gives false if it has none. */
  passSignal(signal: EndingSignal): boolean {
    if ((Atomics.load(this.#shared, SharedSlot.HandledSignals) & signalBit(signal)) === 0) return false;
    Atomics.or(this.#shared, SharedSlot.ReceivedSignals, signalBit(signal));
    this.#wakeBlocked();
    this.tell({ type: "signal" });
    return true;
  }

  /** A Worker that is busy outside JavaScript cannot be ended. If it returns, the interrupt flag stops it. */
  abandon(): void {
    this.#isAbandoned = true;
    this.isInterrupted = true;
    clearInterval(this.#memoryWatch);
    this.#answers.clear();
    this.#calls.close();
    this.#control.close();
    this.#worker.terminate();
  }

  #changedSettings(): Settings | undefined {
    const { values } = this.#settings;
    return values === this.#sentSettings ? undefined : this.#sentSettings = values;
  }

  #watchMemory(): void {
    if (this.#answers.size === 0) this.#memoryWatch = void clearInterval(this.#memoryWatch);
    else if (Deno.memoryUsage().rss > LARGE_BYTES) {
      Atomics.compareExchange(this.#shared, SharedSlot.InterruptFlag, 0, InterruptBit.CheckMemory);
    }
  }

  #receive(data: unknown): void {
    if (this.#isAbandoned) return;
    const message = checkedMessage(data === IN_MAILBOX ? this.#takeRequest() : data);
    if (message !== undefined) this.#onMessage(message);
  }

  #takeRequest(): unknown {
    try {
      return this.#requests.take();
    } catch {
      return undefined; // A script has written into the mailbox's memory.
    }
  }

  readonly #wake = (): void => {
    this.#wakeBlocked();
    if (Atomics.load(this.#shared, SharedSlot.AwaitedCalls) > 0) this.tell({ type: "wake" });
  };

  #wakeBlocked(): void {
    Atomics.add(this.#shared, SharedSlot.WakeUps, 1);
    Atomics.notify(this.#shared, SharedSlot.WakeUps);
  }
}
