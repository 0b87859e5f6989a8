// Waits, when a script's last statement has run, for the work that it has started.
import process from "node:process";
import { collectGarbage } from "../../base/garbage.ts";
import { UNLABELLED } from "../../base/warnings.ts";
import { hasPendingCalls, untilNonePending } from "../calls/pending.ts";
import type { Source } from "../errors/stack.ts";
import { warn } from "../output/write.ts";
import { hasSignalHandlers } from "../platform/signals.ts";
import { atQuietMoment, ownInterval } from "../platform/timers.ts";
import { sandbox } from "../state.ts";
import { endlessLoopsOf } from "./endless.ts";
import { PendingWork } from "./pending-work.ts";
import { watchPromises } from "./waits.ts";

/** Deno does not say when its event loop falls idle, so it is asked: at first often, and then this seldom. */
const LONGEST_PAUSE_MS = 25;
/** After this long, an endless loop is cut off even during I/O, and a collection looks for waits that cannot end. */
const PATIENCE_MS = 500;
const MOST_COLLECTING_SHARE = 0.02;
const NOTICE_AFTER_MS = 3000;
const POLL_MS = 100;

/** Code that may leave a promise pending. A top-level `await` cannot, since the script does not end before it. */
const MAKES_PROMISES = /\b(?:async|then|Promise)\b|\.(?:catch|finally)\b/;

const NativePromise = Promise;
const now = performance.now.bind(performance);

function sayWhatFor(work: PendingWork): void {
  warn(`The script has reached its end, and the shell is waiting for ${work.awaited()}. Ctrl+C stops it.`, UNLABELLED);
}

/** As in Node, a listener may start more work. */
function announceIdle(): boolean {
  return process.listenerCount("beforeExit") > 0 && process.emit("beforeExit", Number(process.exitCode) || 0);
}

function isBusy(isOverdue: boolean): boolean {
  // A timer that is still set may be what an async function waits for. If a collection frees the awaited promise, no
  // timer could have settled it.
  if (isOverdue && new PendingWork().restsOnTimers) collectGarbage(MOST_COLLECTING_SHARE);
  if (isOverdue) new PendingWork().stopHeartbeats();
  return new PendingWork().isBusy({ cutsEndlessIo: isOverdue });
}

export async function drain(): Promise<void> {
  const start = now();
  const notice = ownInterval(() => {
    notice.close();
    sayWhatFor(new PendingWork());
  }, NOTICE_AFTER_MS);
  try {
    for (let wasIdle = false;;) {
      // The calls of overlapping heartbeats may leave no gap, so this wait has a limit.
      if (hasPendingCalls()) await NativePromise.race([untilNonePending(), atQuietMoment(PATIENCE_MS, () => {})]);
      const waited = now() - start;
      const isIdle = !await atQuietMoment(Math.min(waited / 10, LONGEST_PAUSE_MS), () => isBusy(waited > PATIENCE_MS));
      if (isIdle && (wasIdle || !announceIdle())) return;
      wasIdle = isIdle;
    }
  } finally {
    notice.close();
  }
}

/** Calls `look` now and then until the promise settles, or `look` gives up the wait. */
function watch(promise: Promise<unknown>, look: (waited: number, giveUp: () => void) => void): Promise<unknown> {
  const start = now();
  let isOver = false;
  return new NativePromise((resolve, reject) => {
    const ending = (settle: (value: unknown) => void) => (value?: unknown): void => {
      isOver = true;
      timer.close();
      settle(value);
    };
    const lookOnce = (): unknown => isOver || look(now() - start, ending(resolve));
    const timer = ownInterval(() => void atQuietMoment(0, lookOnce), POLL_MS);
    promise.then(ending(resolve), ending(reject));
  });
}

/** Waits for a promise that is a script's last value, as of `main()`, unless nothing is left that could settle it. */
export function untilLastValue(promise: Promise<unknown>, isOutermost: boolean): Promise<unknown> {
  // A person at the prompt sees the wait, and can end it.
  if (sandbox.options.isAtTerminal) return promise;
  let hasSaid = !isOutermost;
  return watch(promise, (waited, giveUp) => {
    if (!hasPendingCalls() && !hasSignalHandlers() && !new PendingWork().isAlive) return giveUp();
    if (hasSaid || waited < NOTICE_AFTER_MS) return;
    hasSaid = true;
    sayWhatFor(new PendingWork());
  });
}

/** Waits for a script that has not reached its end, as under a top-level `await`, and says so if that is in vain. */
export function untilScriptEnds(promise: Promise<unknown>): Promise<unknown> {
  let hasSaid = false;
  return watch(promise, (waited) => {
    if (hasSaid || waited < NOTICE_AFTER_MS || hasPendingCalls()) return;
    const work = new PendingWork();
    hasSaid = !work.isAlive;
    if (hasSaid) {
      warn(`The script is waiting for ${work.awaited()}, and nothing is under way that could wake it.`, UNLABELLED);
    }
  });
}

/** Must be called with each script before it runs. */
export function watchScript(source: Source): void {
  if (!MAKES_PROMISES.test(source.text)) return;
  // Code that only awaits an endless loop must not hold the exit. To recognize it, each promise's origin is recorded.
  watchPromises({ withOrigins: /\b(?:async|then)\b/.test(source.text) && endlessLoopsOf(source).length > 0 });
}
