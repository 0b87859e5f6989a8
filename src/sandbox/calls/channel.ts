// Sends a request to the host, and gets its reply by blocking or by a promise.
import { receiveMessageOnPort } from "node:worker_threads";
import { IN_MAILBOX, type Reply, type Request } from "../../protocol/messages.ts";
import { handOver } from "../../protocol/transport/handover.ts";
import { SharedSlot } from "../../protocol/transport/shared-slots.ts";
import { checkInterrupt } from "../interrupt/runs.ts";
import { runSignalHandlers } from "../platform/signals.ts";
import { sandbox } from "../state.ts";
import type { Caller } from "./caller.ts";
import { hasPendingCalls, pendingCall } from "./pending.ts";

/** Blocking is the faster way, but it holds up I/O and finalizers. They get a turn about this often. */
const SLICE_MS = 50;

/** Code that may have something else to do during a call. Its calls await at once, and do not block first. */
const CONCURRENT_CODE = /\b(?:async|then|Promise|set(?:Timeout|Interval|Immediate)|queueMicrotask|nextTick)\b/;

const now = performance.now.bind(performance);
const { add, load, sub, wait } = Atomics;
const awaited = new Map<number, (reply: Reply) => void>();
let lastId = 0;
let lastTurn = now();
let hasConcurrentCode = false;

/** Must be called with each piece of the user's code before it runs. */
export function noteSource(source: string): void {
  hasConcurrentCode ||= CONCURRENT_CODE.test(source);
  lastTurn = now();
}

export function exchange(caller: Caller, { transfer, ...request }: Request): Reply | Promise<Reply> {
  checkInterrupt();
  runSignalHandlers();
  const id = ++lastId;
  const message = { type: "request", id, ...request } as const;
  if (!sandbox.requests.put(message)) sandbox.tellHost(message, transfer);
  else if (!handOver(sandbox.shared)) sandbox.tellHost(IN_MAILBOX);
  const patience = hasConcurrentCode || hasPendingCalls() ? 0 : lastTurn + SLICE_MS - now();
  const early = patience > 0 ? blockFor(id, patience) : undefined;
  if (early !== undefined) return early;
  lastTurn = now();
  return caller.canAwait ? awaitReply(id) : blockFor(id, Infinity)!;
}

function nextReply(): Reply | undefined {
  return (sandbox.replies.take() ?? receiveMessageOnPort(sandbox.calls as never)?.message) as Reply | undefined;
}

/** Hands out the replies that have come, and gives the one with this id, if it is among them. */
export function takeReplies(id?: number): Reply | undefined {
  for (let reply; (reply = nextReply()) !== undefined;) {
    if (reply.settings !== undefined) sandbox.settings = reply.settings;
    if (reply.id === id) return reply;
    // Nobody waits for the reply to a call that Ctrl+C has stopped.
    awaited.get(reply.id)?.(reply);
  }
}

function blockFor(id: number, milliseconds: number): Reply | undefined {
  const { shared } = sandbox;
  const deadline = now() + milliseconds;
  while (true) {
    const wakeUps = load(shared, SharedSlot.WakeUps);
    checkInterrupt();
    const reply = takeReplies(id);
    if (reply !== undefined) return reply;
    if (wait(shared, SharedSlot.WakeUps, wakeUps, deadline - now()) === "timed-out") return undefined;
  }
}

function awaitReply(id: number): Promise<Reply> {
  const { shared } = sandbox;
  const promise = pendingCall<Reply>((resolve) => {
    const stopWaiting = (): void => {
      awaited.delete(id);
      sub(shared, SharedSlot.AwaitedCalls, 1);
    };
    add(shared, SharedSlot.AwaitedCalls, 1);
    awaited.set(id, (reply) => {
      stopWaiting();
      resolve(reply);
    });
    return stopWaiting;
  });
  // The host may have replied before it could see that a wake-up is wanted.
  takeReplies();
  return promise;
}
