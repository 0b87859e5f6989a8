/** What every slow step of starting the local server needs. */
export interface Context {
  /** Tells the user what is going on, one line at a time. */
  report(message: string): void;
  /** Gives up the start. */
  signal?: AbortSignal;
}
