// What a script has under way at one moment, and which of that its end must wait for.
import process from "node:process";
import { pendingCalls } from "../calls/pending.ts";
import { fileAndLine, type FilePosition, type Trace } from "../errors/stack.ts";
import { unheededInput } from "../platform/standard-streams.ts";
import { cancel, hasNewTicks, liveTimers, type Timer } from "../platform/timers.ts";
import { endlessLoopOf } from "./endless.ts";
import { hasPendingIo, openResources } from "./event-loop.ts";
import { hasReadyCode, pendingWaits, type Wait } from "./waits.ts";

const COMBINATORS: ReadonlySet<string | undefined> = new Set(["all", "allSettled", "any", "race"]);
const STREAM_FILE = /^(?:ext|node):.*(?:streams\/(?:writable|transform|readable)|_streams\.js)/;
const MOST_CALLERS = 2;

/** By Deno's and Node's names for what is open. */
const KINDS_OF_IO: [names: RegExp, words: string][] = [
  [/^child$|ProcessWrap/, "a child process"],
  [/listener|server|httpServe/i, "a server that listens"],
  [/^fetch|^http/i, "an HTTP request"],
  [/(tcp|tls|unix)(Stream|Socket)|udp|webSocket/i, "an open socket"],
  [/fsEvents/i, "a file watcher"],
  [/^fsFile$|FSReq/, "an open file"],
];

/** As `job.js:1 (called from job.js:5)`, since the innermost position is often a helper that many others share. */
function positionsText(trace: Trace): string {
  const [first, ...callers] = new Set(trace.positions.map(fileAndLine));
  return callers.length === 0 ? first : `${first} (called from ${callers.slice(0, MOST_CALLERS).join(", ")})`;
}

function isCombinator(trace: Trace): boolean {
  return trace.builtIns.some((name) => COMBINATORS.has(name));
}

function endlessLoopsAmong(work: (Wait | Timer)[]): FilePosition[] {
  return work.flatMap(({ trace }) => (trace && endlessLoopOf(trace)) ?? []);
}

function isEndless(work: Wait | Timer): boolean {
  return endlessLoopsAmong([work]).length > 0;
}

/** Whether it throttles a stream: set in the script's own `write`, `transform` or `read`, or to `resume` one. */
function isOfStream({ trace, handle }: Timer): boolean {
  return !handle._repeat && (STREAM_FILE.test(trace.calledBy) || /\bresume\b/.test(`${handle._onTimeout}`));
}

/** Those that `stopHeartbeats` has stopped, to be named with the rest. */
const stoppedIntervals: Timer[] = [];

export class PendingWork {
  readonly #calls: Trace[] = pendingCalls();
  readonly #allWaits: Wait[] = pendingWaits();
  /** The loser of a `Promise.race` is waited for by nothing, so only the wait for the race itself is among these. */
  readonly #waits: Wait[] = this.#allWaits.filter(({ trace }) => !trace || (trace.isUsers && !isCombinator(trace)));
  /** The user's timers. Those that Deno or Node's modules have made for themselves count as I/O. */
  readonly #timers: Timer[] = liveTimers().filter(({ trace }) => trace.positions.length > 0);

  /**
   * Whether the script's end must wait. `cutsEndlessIo` is for an endless loop that goes from one piece of I/O to the
   * next, and so offers no quiet moment.
   */
  isBusy({ cutsEndlessIo = false } = {}): boolean {
    const timers = this.#refedTimers;
    return this.#calls.length > 0 ||
      timers.some((timer) => (timer.isImmediate || isOfStream(timer)) && !isEndless(timer)) ||
      (timers.length > 0 && this.#activeWaits.length > 0) ||
      this.#hasIo(cutsEndlessIo ? isEndless : undefined) === true;
  }

  /**
   * An interval with an async callback may start its next round before the last has ended, and so never be at rest.
   * Once nothing else holds the exit, this stops the intervals, and leaves their last rounds to finish.
   */
  stopHeartbeats(): void {
    const waits = this.#activeWaits;
    if (waits.length === 0 || !waits.every(({ isFromInterval }) => isFromInterval)) return;
    const timers = this.#refedTimers.filter(({ isFromInterval }) => !isFromInterval);
    if (timers.some(isOfStream) || this.#hasIo(({ isFromInterval }) => isFromInterval)) return;
    for (const timer of timers.filter(({ handle }) => handle._repeat)) {
      stoppedIntervals.push(timer);
      cancel(timer);
    }
  }

  /** Whether anything is left that could run the script's code. */
  get isAlive(): boolean {
    return this.#calls.length > 0 || this.#timers.length > 0 || this.#hasIo() !== false;
  }

  /** Whether only timers keep the script waiting, so that a garbage collection could show that none can wake it. */
  get restsOnTimers(): boolean {
    return this.#calls.length === 0 && this.#refedTimers.length > 0 && this.#activeWaits.length > 0;
  }

  /** What is being waited for, in words. */
  awaited(): string {
    const traces = [...this.#activeWaits.flatMap(({ trace }) => trace ?? []), ...this.#calls];
    const latest = traces.findLast(({ positions }) => positions.length > 0);
    const code = latest ? [`the async code at ${positionsText(latest)}`] : [];
    const [loop] = endlessLoopsAmong(this.#waits);
    return [...code, ...this.#hasIo() ? [this.#ioInWords()] : []].join(" and ") ||
      (loop ? `the endless loop at ${fileAndLine(loop)}` : "the promise that is its last value");
  }

  /**
   * What is lost if the script ends now, in words. When it ends early, a mere wait for a promise is left out: that is
   * often a wait for the very code that quits.
   */
  dropped({ isEarly }: { isEarly: boolean }): string[] {
    const timers = [...stoppedIntervals, ...this.#refedTimers];
    const waits = isEarly ? [] : this.#waits.filter(({ isLast }) => !isLast);
    const loops = endlessLoopsAmong([...waits, ...timers]);
    const fate = loops.length > 0 ? "" : ": nothing was left that could wake it";
    const hasIo = this.#hasIo(isEarly ? undefined : isEndless);
    return [
      ...loops.map((loop) => `the endless loop at ${fileAndLine(loop)} was stopped when the script ended`),
      ...waits.filter((wait) => !isEndless(wait) && this.#isInnermost(wait))
        .map(({ trace }) =>
          `${trace ? `the async code that waits at ${positionsText(trace)}` : "some async code"} never finished${fate}`
        ),
      ...timers.filter((timer) => !isEndless(timer)).map(({ trace, handle }) =>
        `the timer set at ${positionsText(trace)} ${
          handle._repeat ? "was stopped" : "did not fire"
        }: the script ended ` +
        "first. Await its work, or unref() it if it may be dropped"
      ),
      ...this.#calls.filter(({ positions }) => positions.length > 0)
        .map((trace) =>
          `the call at ${positionsText(trace)} was stopped when the script ended. If it writes, it may be done in part`
        ),
      ...isEarly && hasReadyCode() ? ["the script ended while some async code was ready to go on"] : [],
      ...hasIo ? [`the script ended while ${this.#ioInWords()} may still have had work to do`] : [],
      ...hasIo === undefined ? ["this Deno does not tell whether I/O is under way, so some may be cut short"] : [],
    ];
  }

  get #refedTimers(): Timer[] {
    return this.#timers.filter(({ handle, isFiring }) => handle.hasRef() && !isFiring);
  }

  get #activeWaits(): Wait[] {
    return this.#waits.filter((wait) => !wait.isUnreachable && !isEndless(wait) && this.#isInnermost(wait));
  }

  /**
   * False of code that waits only for other code of the script's, which is judged by itself. So the callers of an
   * endless loop do not hold the exit either.
   */
  #isInnermost({ origin }: Wait): boolean {
    if (origin === undefined || !origin.isUsers) return true;
    if (!isCombinator(origin)) return origin.builtIns.some((name) => name === "Promise" || name === "withResolvers");
    const text = positionsText(origin);
    return this.#allWaits.some((member) =>
      member.trace?.isUsers && isCombinator(member.trace) && positionsText(member.trace) === text &&
      member.origin !== origin && (member.origin && isCombinator(member.origin) || this.#isInnermost(member))
    );
  }

  /** Leaves out the I/O of the waits for which `isIgnored` holds. */
  #hasIo(isIgnored?: (wait: Wait) => boolean): boolean | undefined {
    const ignored = isIgnored ? this.#allWaits.filter(isIgnored).flatMap(({ promise }) => promise ?? []) : [];
    return hasNewTicks() || hasPendingIo([...this.#timers.map(({ handle }) => handle), ...unheededInput()], ignored);
  }

  #ioInWords(): string {
    const names = [...openResources(), ...process.getActiveResourcesInfo()];
    const kinds = KINDS_OF_IO.filter(([pattern]) => names.some((name) => pattern.test(name))).map(([, words]) => words);
    return kinds.join(" or ") || "some I/O (standard input, a file or a stream)";
  }
}
