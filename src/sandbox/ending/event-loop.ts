// Asks Deno whether any I/O is under way. Only this file knows the insides of Deno's event loop.
//
// No public API can tell. In a Worker, `async_hooks` misses Deno's own calls, and `beforeExit` never fires, since the
// Worker always waits for messages. So whatever should not count is unref'ed for the moment of the question.
import { sandbox } from "../state.ts";

/** What Deno gives for one of its asynchronous calls, which it calls an op. */
type OpPromise = object;

interface Core {
  promiseIdSymbol: symbol;
  eventLoopHasMoreWork(): boolean;
  hasTickScheduled(): boolean;
  setHasTickScheduled(value: boolean): void;
  hasPromise(id: number): boolean;
  refOpPromise(promise: OpPromise): void;
  unrefOpPromise(promise: OpPromise): void;
  resources(): Record<string, string>;
}

/** A timer, an immediate or a port. */
export interface Refable {
  ref(): unknown;
  unref(): unknown;
  hasRef(): boolean;
}

/** Ops are numbered from 0, and a Worker has made only a few when its first message comes. */
const FIRST_OPS = 64;

const core: Core = Reflect.get(Deno, Reflect.get(Deno, "internal"))?.core;
const { setTimeout, clearTimeout } = globalThis;
/** The ops by which the Worker waits for messages. Undefined until the self-test has passed. */
let ownOps: OpPromise[] | undefined;

function ask(ignored: Refable[], ignoredOps: OpPromise[]): boolean {
  const handles = [sandbox.control as unknown as Refable, ...ignored].filter((handle) => handle.hasRef());
  for (const handle of handles) handle.unref();
  for (const op of ignoredOps) core.unrefOpPromise(op);
  // This is set for as long as any `nextTick` callback runs, such as a stream's last, which calls `quit()`.
  const hasTick = core.hasTickScheduled();
  core.setHasTickScheduled(false);
  try {
    return core.eventLoopHasMoreWork();
  } finally {
    core.setHasTickScheduled(hasTick);
    for (const handle of handles) handle.ref();
    for (const op of ignoredOps) core.refOpPromise(op);
  }
}

/** The self-test, for a moment when nothing has been started yet: the loop must be idle, and busy with a timer. */
export function testEventLoop(): void {
  if (ownOps !== undefined) return;
  const timer = setTimeout(() => {}, 1000) as unknown as NodeJS.Timeout;
  try {
    const ids = Array.from({ length: FIRST_OPS }, (_, id) => id).filter((id) => core.hasPromise(id));
    const ops = ids.map((id) => ({ [core.promiseIdSymbol]: id }));
    if (ask([], ops) && !ask([timer], ops)) ownOps = ops;
  } catch { /* This Deno is built differently, which `hasPendingIo` reports. */ }
  clearTimeout(timer);
}

/** Whether the event loop has work besides ticks and these. Undefined if this Deno cannot be asked. */
export function hasPendingIo(ignored: Refable[], ignoredPromises: object[] = []): boolean | undefined {
  return ownOps && ask(ignored, [...ownOps, ...ignoredPromises.filter((promise) => core.promiseIdSymbol in promise)]);
}

/** Deno's names for the kinds of thing that are open, such as `child` or `tcpListener`. */
export function openResources(): string[] {
  return ownOps === undefined ? [] : Object.values(core.resources());
}
