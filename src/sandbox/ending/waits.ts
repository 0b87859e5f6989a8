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
  isHopeless: boolean;
  /** What `then` gave for it. */
  promise: object | undefined;
}

/** What is known of a promise that is pending. Those with a parent form a ring, which costs far less than a Set. */
class Note {
  previous: Note = this;
  next: Note = this;
  trace: Trace | undefined;
  run: Run | undefined;
  parent: Note | undefined;
  promise: object | WeakRef<object> | undefined;
  awaited: object | WeakRef<object> | undefined;
  isSettled = false;
  /** Whether the code that waits has yet to be resumed. */
  isDue = false;
  /** How many microtasks in a row, with no timer or I/O between them, have led to this promise's latest step. */
  streak = 0;

  leaveRing(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
    this.previous = this.next = this;
    this.parent = this.promise = this.awaited = undefined;
  }
}

/** Puts a private field on the object that it is given, which no script can see, and is faster than a WeakMap. */
class Noted extends (function (promise: object): object {
  return promise;
} as unknown as new (promise: object) => object) {
  readonly #note: Note;

  constructor(promise: object, note: Note) {
    super(promise);
    this.#note = note;
  }

  static noteOf(promise: object | undefined): Note | undefined {
    return promise !== undefined && #note in promise ? (promise as Noted).#note : undefined;
  }
}

/** A trace takes microseconds. A loop that awaits what is ready, such as a cursor's documents, goes without them. */
const LONGEST_TRACED_STREAK = 64;

const OwnWeakRef = WeakRef;
const ring = new Note();
let isWatching = false;
let tracesEveryPromise = false;
/** The promise on whose behalf the present microtask runs. */
let running: Note | undefined;
/** Whether that promise was resolved with another, and the microtask only starts its wait for it, with no frames. */
let isAdopting = false;

function init(promise: object, awaited: object | undefined): void {
  const note = new Note();
  new Noted(promise, note);
  note.streak = running?.streak ?? 0;
  const isTraced = note.streak < LONGEST_TRACED_STREAK;
  if (awaited === undefined) {
    if (tracesEveryPromise && isTraced) note.trace = new Trace(init);
    return;
  }
  note.isDue = true;
  const parent = Noted.noteOf(awaited);
  if (isAdopting) note.streak = parent?.streak ?? 0;
  if (parent?.isSettled || (isAdopting && running!.trace === undefined)) return;
  note.trace = isAdopting ? running!.trace : isTraced ? new Trace(init) : undefined;
  note.run = currentRun();
  note.parent = parent;
  note.promise = promise;
  note.awaited = awaited;
  note.next = ring;
  note.previous = ring.previous;
  ring.previous = ring.previous.next = note;
}

function before(promise: object): void {
  running = Noted.noteOf(promise);
  isAdopting = running?.isDue === false;
  if (running === undefined) return;
  running.streak = (running.parent ?? running).streak + 1;
  running.isDue = false;
  running.leaveRing();
}

function after(): void {
  running = undefined;
  isAdopting = false;
}

function settled(promise: object): void {
  const note = Noted.noteOf(promise);
  if (note === undefined) return;
  note.isSettled = true;
  note.streak = running?.streak ?? 0;
  // To await a plain value, V8 wraps it in a promise that has a parent, and settles that at once.
  note.leaveRing();
}

/** For when the running code starts something that it is likely to wait for. */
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
  for (let note = ring.next; note !== ring; note = note.next) {
    const { trace, parent, run } = note;
    if (run!.isStopped) continue;
    const [promise, awaited] = [note.promise = weakly(note.promise), note.awaited = weakly(note.awaited)];
    const isHopeless = awaited.deref() === undefined;
    waits.push({ trace, origin: parent?.trace, isHopeless, promise: promise.deref() });
  }
  return waits;
}
