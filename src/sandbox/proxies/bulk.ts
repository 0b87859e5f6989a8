// A Bulk is built up here, and crosses to the host when it is used: a message for each call would be far slower.
// A call that the host might refuse is sent at once, so that the error comes from the line that is at fault.
import { UNCATCHABLE } from "../../base/errors.ts";
import { unexecutedBulkText } from "../../base/warnings.ts";
import { isPlainDocument } from "../../bson/encoding/encode.ts";
import { visibleText } from "../../inspect/visible-text.ts";
import type { RecordedWrite } from "../../protocol/messages.ts";
import type { CollectionReference } from "../../protocol/references.ts";
import { type AnyFunction, Caller, named, shellFunction } from "../calls/caller.ts";
import { askHost, callHost, codec, request } from "../calls/remote.ts";
import { checkAtEnd, type Unfinished } from "../ending/unfinished.ts";
import { Trace } from "../errors/stack.ts";
import { ApiProxy, DESCRIPTION, type SandboxMethods } from "./api-proxy.ts";
import { makeProxy } from "./registry.ts";
import { ensureId } from "./writes.ts";

const WRITES_PER_MESSAGE = 1000;

interface Queue {
  /** Encoded when they were recorded, since a script may go on to change its objects. */
  writes: unknown[];
  /**
   * How many writes the host is known to have. It is sent along, so the host can skip those that are resent after
   * Ctrl+C.
   */
  delivered: number;
  isExecuted: boolean;
}

/** What is known of a Bulk even after the script has let go of it. */
interface Tally {
  namespace: string;
  start: Trace;
  writeCount: number;
}

const tallies = new WeakMap<ApiProxy, Tally>();
/** Those that hold writes, and have not been executed. */
const unexecuted = new Set<Tally>();
const queues = new WeakMap<ApiProxy, Queue>();
const callsSoFar = new WeakMap<ApiProxy, RecordedWrite>();

function queueOf(receiver: ApiProxy): Queue {
  const bulk = ApiProxy.unwrap(receiver);
  let queue = queues.get(bulk);
  if (queue === undefined) queues.set(bulk, queue = { writes: [], delivered: 0, isExecuted: false });
  return queue;
}

function flush(bulk: ApiProxy): void {
  const queue = queueOf(bulk);
  while (queue.writes.length > 0) {
    const writes = queue.writes.slice(0, WRITES_PER_MESSAGE);
    // An encoded list is a tag, then its encoded items.
    const args = [...codec.encode([queue.delivered]) as unknown[], ...writes];
    let hasArrived = true;
    try {
      request(
        Caller.BLOCKING,
        { target: ApiProxy.referenceOf(bulk), action: "call", member: "addRecorded", args },
        () => {},
      );
    } catch (error) {
      hasArrived = !(error as Record<symbol, unknown>)[UNCATCHABLE];
      throw error;
    } finally {
      if (hasArrived) queue.delivered += queue.writes.splice(0, writes.length).length;
    }
  }
}

function record(bulk: ApiProxy, calls: RecordedWrite, isSound: boolean): ApiProxy {
  const queue = queueOf(bulk);
  queue.writes.push(codec.encode(calls));
  if (!isSound || queue.isExecuted) flush(bulk);
  const tally = tallies.get(ApiProxy.unwrap(bulk))!;
  tally.writeCount++;
  unexecuted.add(tally);
  return bulk;
}

/** A loop may leave many Bulks unexecuted, so those from one line of the script share a warning. */
function neverExecuted(): Unfinished[] {
  const byPosition = Map.groupBy(unexecuted, ({ namespace, start }) => {
    const position = start.fileAndLine;
    return visibleText(`on ${namespace}${position === undefined ? "" : ` at ${position}`}`);
  });
  return Array.from(byPosition, ([position, left]) => {
    return { message: unexecutedBulkText(position, left.reduce((sum, { writeCount }) => sum + writeCount, 0)) };
  });
}

function starting(method: string): AnyFunction {
  return shellFunction(method, function* (this: ApiProxy, caller, ...args: unknown[]) {
    const { database, name } = ApiProxy.referenceOf<CollectionReference>(this);
    const tally = { namespace: `${database.name}.${name}`, start: new Trace(), writeCount: 0 };
    const bulk = (yield callHost(caller, this, method, args)) as ApiProxy;
    tallies.set(bulk, tally);
    checkAtEnd(neverExecuted);
    return bulk;
  });
}

/** The methods of a collection that start a Bulk. */
export const BULK_STARTING_METHODS: SandboxMethods = {
  initializeOrderedBulkOp: starting("initializeOrderedBulkOp"),
  initializeUnorderedBulkOp: starting("initializeUnorderedBulkOp"),
};

function afterFlush(method: string): AnyFunction {
  return shellFunction(method, function* (this: ApiProxy, caller, ...args: unknown[]) {
    flush(this);
    if (method === "execute") {
      queueOf(this).isExecuted = true;
      unexecuted.delete(tallies.get(ApiProxy.unwrap(this))!);
    }
    return yield callHost(caller, this, method, args);
  });
}

export const BULK_METHODS: SandboxMethods = {
  insert(this: ApiProxy, document: unknown) {
    ensureId(document);
    return record(this, [["insert", document]], isPlainDocument(document));
  },
  find(this: ApiProxy, filter: unknown) {
    const calls: RecordedWrite = [["find", filter]];
    if (!isPlainDocument(filter)) record(this, calls, false);
    // The handle is a placeholder: the host never hears of this object.
    const found = makeProxy({ kind: "handle", className: "BulkFindOp", handle: 0 }, this);
    callsSoFar.set(found, calls);
    return found;
  },
  execute: afterFlush("execute"),
  getOperations: afterFlush("getOperations"),
  toJSON: afterFlush("toJSON"),
  toString: afterFlush("toString"),
  [DESCRIPTION](this: ApiProxy) {
    flush(this);
    return askHost(this, "describe");
  },
};

type Check = (argument: unknown) => boolean;

const isAnything: Check = () => true;
const isOperators: Check = (update) => isPlainDocument(update) && Object.keys(update)[0]?.[0] === "$";
const isUpdate: Check = (update) => isOperators(Array.isArray(update) ? update[0] : update);

function option(method: string, isSound: Check): AnyFunction {
  return named(method, function (this: ApiProxy, argument: unknown) {
    const calls = callsSoFar.get(ApiProxy.unwrap(this))!;
    if (!isSound(argument)) record(ApiProxy.originsOf(this)[0], [...calls, [method, argument]], false);
    calls.push([method, argument]);
    return this;
  });
}

function write(method: string, isSound: Check): AnyFunction {
  return named(method, function (this: ApiProxy, argument: unknown) {
    const calls = callsSoFar.get(ApiProxy.unwrap(this))!;
    return record(ApiProxy.originsOf(this)[0], [...calls, [method, argument]], isSound(argument));
  });
}

export const BULK_FIND_METHODS: SandboxMethods = {
  arrayFilters: option("arrayFilters", isAnything),
  collation: option("collation", isPlainDocument),
  hint: option("hint", (hint) => hint !== undefined),
  upsert: option("upsert", isAnything),
  delete: write("delete", isAnything),
  deleteOne: write("deleteOne", isAnything),
  remove: write("remove", isAnything),
  removeOne: write("removeOne", isAnything),
  replaceOne: write("replaceOne", (replacement) => isPlainDocument(replacement) && !isOperators(replacement)),
  update: write("update", isUpdate),
  updateOne: write("updateOne", isUpdate),
  [DESCRIPTION]: () => "BulkFindOp",
};
