// In a loop of small calls, the next request follows a reply sooner than the host could fall asleep and be woken. So
// after a reply the host spins for a moment, and a request that comes in that time is handed over without a message.
import { SharedSlot } from "./shared-slots.ts";

enum HostState {
  Away,
  Waiting,
  Called,
}

const WAIT_MS = 0.25;
/** After so many handovers the host's event loop gets a turn, or calls that need no I/O could starve Ctrl+C. */
const MOST_IN_A_ROW = 16;
const MOST_SKIPPED = 256;

const { compareExchange, exchange, load, store } = Atomics;

/** For the sandbox: tells whether the host was waiting, and so will take the request that is in the mailbox. */
export function handOver(shared: Int32Array): boolean {
  // The request must not overtake an earlier message that is still on the port.
  return load(shared, SharedSlot.UnreadMessages) === 0 &&
    compareExchange(shared, SharedSlot.Handover, HostState.Waiting, HostState.Called) === HostState.Waiting;
}

/** The host's side. Waiting costs CPU time, so it is tried ever more rarely while no request comes of it. */
export class HandoverWait {
  readonly #shared: Int32Array;
  #inARow = 0;
  #toSkip = 0;
  #penalty = 0;

  constructor(shared: Int32Array) {
    this.#shared = shared;
  }

  /** Calls `wake`, and tells whether a request was handed over soon after. */
  after(wake: () => void): boolean {
    const shared = this.#shared;
    if (this.#toSkip > 0 || this.#inARow === MOST_IN_A_ROW) {
      this.#toSkip = Math.max(this.#toSkip - 1, 0);
      this.#inARow = 0;
      wake();
      return false;
    }
    store(shared, SharedSlot.Handover, HostState.Waiting);
    wake();
    const deadline = performance.now() + WAIT_MS;
    while (load(shared, SharedSlot.Handover) === HostState.Waiting && performance.now() < deadline);
    const isCalled = exchange(shared, SharedSlot.Handover, HostState.Away) === HostState.Called;
    this.#inARow = isCalled ? this.#inARow + 1 : 0;
    this.#toSkip = isCalled ? 0 : this.#penalty;
    this.#penalty = isCalled ? 0 : Math.min(2 * this.#penalty + 1, MOST_SKIPPED);
    return isCalled;
  }
}
