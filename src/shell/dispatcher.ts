// Serves the sandbox's requests. It runs only what the method table lists and each object's internal methods, whatever
// a message says.
import { BSON } from "mongodb";
import { ADMIN_CLASSES } from "../api/admin-classes.ts";
import { type ApiObject, DESCRIBE, INTERNAL, NEXT_BATCH, RELEASE } from "../api/api-object.ts";
import { withTrueCause } from "../api/driver-errors.ts";
import { MongoshInvalidInputError } from "../base/errors.ts";
import { classEntry, methodEntry } from "../catalog/methods/table.ts";
import type { MethodCall, Reply, Request } from "../protocol/messages.ts";
import type { Reference } from "../protocol/references.ts";
import type { Batch } from "../protocol/results.ts";
import { Codec } from "../protocol/values/codec.ts";
import { transferOf } from "./batch-transfer.ts";
import { ObjectTable } from "./objects.ts";

type Members = Record<string, (...args: unknown[]) => unknown>;
type Answer = Omit<Reply, "id">;

function refusal(object: ApiObject, member: unknown): Error {
  return new MongoshInvalidInputError(`${object.constructor.name} has no ${String(member)} that scripts may use`);
}

function isServed(className: string, method: string): boolean {
  const entry = methodEntry(className, method);
  return entry !== undefined && entry.runs !== "sandbox";
}

function nextBatchOf(cursor: ApiObject, readCount: unknown): Promise<Batch> {
  const batch = cursor[NEXT_BATCH]?.(Number(readCount));
  if (batch === undefined) throw refusal(cursor, "batches");
  return batch;
}

export class Dispatcher {
  readonly objects: ObjectTable = new ObjectTable();
  readonly #services: ReadonlyMap<string, ApiObject>;
  readonly #codec = new Codec({
    bson: BSON,
    isHost: true,
    referenceOf: (value) => this.objects.referenceOf(value),
    resolve: (reference) => this.objects.resolve(reference),
    decodeRaw: (bytes) => BSON.deserialize(bytes, { promoteValues: false, bsonRegExp: true }),
  });

  constructor(services: ApiObject[]) {
    this.#services = new Map(services.map((service) => [service.constructor.name, service]));
  }

  async answer(request: Request): Promise<Answer> {
    try {
      return await this.#serve(request);
    } catch (error) {
      return this.answerWithError(withTrueCause(error));
    }
  }

  answerWithError(error: unknown): Answer {
    try {
      return { threw: true, value: this.#codec.encode(error) };
    } catch {
      // Its fields could not be sent; its name and message still can.
      const { name, message } = error as Error;
      return { threw: true, value: this.#codec.encode(Object.assign(new Error(message), { name })) };
    }
  }

  async #serve(request: Request): Promise<Answer> {
    const { target, chain, action, member, args } = request;
    const object = target.kind === "admin" ? await this.#adminObject(target) : this.#resolve(target);
    if (chain !== undefined) return await this.#serveOnNewCursor(object, chain, request);
    switch (action) {
      case "describe":
        return this.#answerWith(await object[DESCRIBE]());
      case "get":
        if (!Object.hasOwn(classEntry(object.constructor.name)?.properties ?? {}, member)) {
          throw refusal(object, member);
        }
        return this.#answerWith(Reflect.get(object, member));
      case "fetch":
        return this.#answerWithBatch(await nextBatchOf(object, args));
      default:
        return this.#answerWith(await this.#call(object, [member, args]));
    }
  }

  /** Makes a cursor by the request's chain. It is kept only if it has been fetched from, and has more to give. */
  async #serveOnNewCursor(origin: ApiObject, chain: MethodCall[], { action, member, args }: Request): Promise<Answer> {
    let cursor = origin;
    let handle: number | undefined;
    try {
      for (const call of chain) {
        if (methodEntry(cursor.constructor.name, call[0])?.runs !== "modifier") throw refusal(cursor, call[0]);
        cursor = await this.#call(cursor, call) as ApiObject;
      }
      if (action !== "fetch") return this.#answerWith(await this.#call(cursor, [member, args]));
      const batch = await nextBatchOf(cursor, args);
      if (!batch.last) handle = this.objects.keep(cursor).handle;
      return { ...this.#answerWithBatch(batch), handle };
    } finally {
      if (handle === undefined && cursor !== origin) await cursor[RELEASE]();
    }
  }

  #call(object: ApiObject, [method, encoded]: MethodCall): unknown {
    if (typeof method !== "string") throw refusal(object, method);
    const isPublic = isServed(object.constructor.name, method);
    const owner = isPublic ? object : object[INTERNAL];
    if (!isPublic && !Object.hasOwn(owner, method)) throw refusal(object, method);
    const args = this.#codec.decode(encoded) ?? [];
    if (!Array.isArray(args)) throw refusal(object, method);
    return (owner as unknown as Members)[method](...args);
  }

  #answerWithBatch(batch: Batch): Answer {
    return { ...this.#answerWith(batch), transfer: transferOf(batch) };
  }

  #answerWith(value: unknown): Answer {
    return { threw: false, value: this.#codec.encode(value) };
  }

  #resolve(reference: Reference): ApiObject {
    return (reference.kind === "service" && this.#services.get(reference.className)) || this.objects.resolve(reference);
  }

  async #adminObject({ className, database }: Reference & { kind: "admin" }): Promise<ApiObject> {
    const Class = await ADMIN_CLASSES.get(className)?.();
    if (Class === undefined) throw new MongoshInvalidInputError("The shell has no such object");
    return new Class(this.objects.database(database));
  }
}
