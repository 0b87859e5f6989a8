/** Every time limit of stopping work, at Ctrl+C, at an abort or at the exit, in milliseconds. */
export const STOP_LIMITS = {
  /** For the user's code to stop, before its Worker is replaced. */
  code: 750,
  /** For a server to answer anything, before the shell hangs up. A distant one gets more. */
  silence: 750,
  /** The same while a write is running, which hanging up does not end. */
  silenceWithWrite: 3000,
  /** For calls to return, once none of them has a command on a server. */
  calls: 550,
  /** For the transactions of stopped code to be aborted, before the prompt returns. That goes on afterwards. */
  undo: 250,
  /** Before the user is told that the shell is still waiting for the server. */
  notice: 1000,
  /** One Ctrl+C may arrive as two signals, this far apart at most. */
  repeatedSignal: 300,
  /** The same for a signal that a script handles, where a second one is often meant: npx and timeout pass one on. */
  echoedSignal: 50,
  /** For the kill of a write whose `signal` has aborted. The caller has asked not to wait. */
  abort: 500,
  /** For the work to stop when the process is ending, where nobody may be there to press Ctrl+C again. */
  exit: 5000,
  /** For the connections to close after that. */
  exitClose: 1500,
  /** For a connection to close otherwise. The driver would wait 40 seconds for a server that has gone. */
  close: 3000,
} as const;
