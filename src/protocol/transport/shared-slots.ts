// The one `Int32Array` that both threads share. It reaches a Worker that is busy or blocked, as no message can.

export enum SharedSlot {
  /** The interrupt flag, made of `InterruptBit`s. Rewritten loops and functions read slot 0, so it must be the first. */
  InterruptFlag,
  /** A counter that a blocked sandbox waits on. The host adds to it after each reply, and for each signal. */
  WakeUps,
  /** How many calls await their reply without blocking, and so need a `wake` message. */
  AwaitedCalls,
  /** How many of the sandbox's messages the host has yet to take. */
  UnreadMessages,
  /** Whether the host is polling the mailbox for the next request. See handover.ts. */
  Handover,
  /** Which thread may write to the terminal. See screen-lock.ts. */
  ScreenHolder,
  /** What the sandbox last wrote there. */
  Written,
  /** Not zero once the Worker has loaded, and has set its realm up. */
  Started,
  /** The POSIX signals for which a script has a handler, as bits from `signalBit`. */
  HandledSignals,
  /** Those that have arrived, and whose handlers have yet to run. */
  ReceivedSignals,
  /** Not a slot: the length of the array. */
  Count,
}

/** Why the interrupt flag is set. While it is zero, running code looks no further. */
export enum InterruptBit {
  /** All code must stop, as at Ctrl+C. */
  Stop = 1,
  /** The process is large, and the sandbox should check its heap. Alone, it stops nothing. */
  CheckMemory = 2,
  /** The callback that is running belongs to an input that was stopped earlier. */
  StoppedCallback = 4,
}
