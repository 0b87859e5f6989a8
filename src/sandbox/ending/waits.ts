// Keeps track of the code that waits for a promise: an `await`, or a callback of `then`, in scripts and modules alike.
//
// V8 tells a promise hook of each new promise. For an `await` or a `then` it makes one whose parent is the promise that
// is waited for, and announces that one again just before the waiting code resumes.
import process from "node:process";
import { Trace } from "../errors/stack.ts";
import { currentRun, type Run } from "../interrupt/runs.ts";

/** Code that has not resumed yet. */
export interface Wait {
  /** Absent if the wait began in a long streak of microtasks. */
  trace: Trace | undefined;
  /** Where the awaited promise was made, if that is known. */
  origin: Trace | undefined;
  /** Whether the garbage collector has found that nothing can settle the awaited promise. */
  isUnreachable: boolean;
  /** The promise that the `then` or the `await` has made. */
  promise: object | undefined;
  /** Whether a callback of `setInterval` began the work. */
  isFromInterval: boolean;
  /** Whether it is only a promise that was resolved with another, as by `return nap(10)`, with no code to follow. */
  isLast: boolean;
}

/**
 * What is known of a promise. Those that code waits on are in a circular linked list, which costs far less than a Set.
 */
class PromiseInfo {
  previous: PromiseInfo = this;
  next: PromiseInfo = this;
  trace: Trace | undefined;
  run: Run | undefined;
  parent: PromiseInfo | undefined;
  promise: object | WeakRef<object> | undefined;
  awaited: object | WeakRef<object> | undefined;
  isSettled = false;
  waiterCount = 0;
  isFromInterval = false;
  /** For the wait of a promise that was resolved with another: the first one. */
  adopter: PromiseInfo | undefined;
  /** Whether the code that waits has yet to be resumed. */
  isDue = false;
  /** Whether that code waited for a promise that was settled already. */
  isReady = false;
  /** How many microtasks in a row, with no timer or I/O between them, have led to this promise's latest step. */
  streak = 0;

  leaveRing(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
    this.previous = this.next = this;
    if (this.parent !== undefined) this.parent.waiterCount--;
    this.parent =
      this.adopter =
      this.promise =
      this.awaited =
        undefined;
  }
}

/** Puts a private field on the object that it is given, which no script can see, and is faster than a WeakMap. */
class WithInfo extends (function (promise: object): object {
  return promise;
} as unknown as new (promise: object) => object) {
  readonly #info: PromiseInfo;

  constructor(promise: object, info: PromiseInfo) {
    super(promise);
    this.#info = info;
  }

  static infoOf(promise: object | undefined): PromiseInfo | undefined {
    return promise !== undefined && #info in promise ? (promise as WithInfo).#info : undefined;
  }
}

/** A trace takes microseconds. A loop that awaits what is ready, such as a cursor's documents, goes without them. */
const LONGEST_TRACED_STREAK = 64;

const OwnWeakRef = WeakRef;
const ring = new PromiseInfo();
let isWatching = false;
let tracesEveryPromise = false;
/** The promise on whose behalf the present microtask runs. */
let running: PromiseInfo | undefined;
/** Whether that promise was resolved with another, and the microtask only starts its wait for it, with no frames. */
let isAdopting = false;
let adoptersTrace: Trace | undefined;
let isIntervalFiring = false;
let readyCount = 0;

function init(promise: object, awaited: object | undefined): void {
  const info = new PromiseInfo();
  new WithInfo(promise, info);
  info.streak = running?.streak ?? 0;
  info.isFromInterval = isWorkOfInterval();
  const isTraced = info.streak < LONGEST_TRACED_STREAK;
  if (awaited === undefined) {
    if (tracesEveryPromise && isTraced) info.trace = new Trace(init);
    return;
  }
  info.isDue = true;
  const parent = WithInfo.infoOf(awaited);
  if (isAdopting) info.streak = parent?.streak ?? 0;
  if (parent?.isSettled) {
    info.isReady = true;
    return void readyCount++;
  }
  if (parent !== undefined) parent.waiterCount++;
  if (isAdopting) info.adopter = running;
  info.trace = isAdopting ? adoptersTrace : isTraced ? new Trace(init) : undefined;
  if (isAdopting) running!.trace = adoptersTrace;
  info.run = currentRun();
  info.parent = parent;
  info.promise = promise;
  info.awaited = awaited;
  info.next = ring;
  info.previous = ring.previous;
  ring.previous = ring.previous.next = info;
}

function before(promise: object): void {
  running = WithInfo.infoOf(promise);
  isAdopting = running?.isDue === false;
  if (running === undefined) return;
  running.streak = (running.parent ?? running).streak + 1;
  if (running.isReady) readyCount--;
  // What has a `then` of its own, as a promise library's promise has, is not seen here. Nothing then stands for the
  // code that waits for this promise, so until `init` shows otherwise it must count as one that the script has made.
  adoptersTrace = running.trace;
  if (isAdopting || running.parent?.isSettled === false) running.trace = undefined;
  running.isDue = running.isReady = false;
  running.leaveRing();
}

function after(): void {
  running = undefined;
  isAdopting = false;
}

function settled(promise: object): void {
  const info = WithInfo.infoOf(promise);
  if (info === undefined) return;
  info.isSettled = true;
  info.streak = running?.streak ?? 0;
  // To await a plain value, V8 wraps it in a promise that has a parent, and settles that at once.
  info.leaveRing();
}

/** Turns stack traces on again in a long streak of microtasks. It is called when the running code sets a timer. */
export function traceNextWaits(): void {
  if (running !== undefined) running.streak = 0;
}

/**
 * Hooks slow every promise down, so they are set only once there is code that could leave one waiting. It costs more
 * still to learn where each promise is made, which `withOrigins` asks for.
 */
export function watchPromises({ withOrigins = false } = {}): void {
  tracesEveryPromise ||= withOrigins;
  if (isWatching) return;
  isWatching = true;
  process.getBuiltinModule("node:v8").promiseHooks.createHook({ init, before, after, settled });
}

function weakly(promise: object | undefined): WeakRef<object> {
  return promise instanceof OwnWeakRef ? promise : new OwnWeakRef(promise!);
}

/** From here on their promises are held weakly, so that the garbage collector can tell which may still be settled. */
export function pendingWaits(): Wait[] {
  const waits: Wait[] = [];
  for (let info = ring.next; info !== ring; info = info.next) {
    const { trace, parent, run, adopter, isFromInterval } = info;
    const isLast = adopter !== undefined && trace === undefined;
    // Otherwise the code that awaits the adopter is a wait of its own.
    if (run!.isStopped || (isLast && adopter.waiterCount > 0)) continue;
    const [promise, awaited] = [info.promise = weakly(info.promise), info.awaited = weakly(info.awaited)];
    const isUnreachable = awaited.deref() === undefined;
    waits.push({ trace, origin: parent?.trace, isUnreachable, promise: promise.deref(), isFromInterval, isLast });
  }
  return waits;
}

/** Whether the running code was begun by a callback of `setInterval`. */
export function isWorkOfInterval(): boolean {
  return running?.isFromInterval ?? isIntervalFiring;
}

export function setIntervalFiring(isFiring: boolean): void {
  isIntervalFiring = isFiring;
}

/** Whether some code has awaited what was ready, and has yet to go on. */
export function hasReadyCode(): boolean {
  return readyCount > 0;
}
