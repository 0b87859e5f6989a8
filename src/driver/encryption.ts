// Takes the results of libmongocrypt as bytes.
//
// The driver decodes them with the bson package's decoder, which changes 64-bit integers, patterns, dotted references
// and the order of number-like keys. It has no option for that, so the bytes are taken before it sees them.
import { Buffer } from "node:buffer";
import { type Binary, BSON, type ClientEncryption, type Document, type MongoClient } from "mongodb";
import internals from "mongodb/lib/client-side-encryption/auto_encrypter.js";
import { decodeExactly } from "./replies.ts";
import { type AutoEncrypter, clientInternals, differentDriver, prototypeOf } from "./internals.ts";

/** libmongocrypt's state for one encryption or decryption. `finalize` gives the result as BSON. */
interface CryptContext {
  finalize(): Uint8Array;
}

type MongoCrypt = Record<string, (...args: unknown[]) => CryptContext>;

const EMPTY = BSON.serialize({});

/**
 * Calls `run` with an object that inherits from `owner`, and whose `field[factory]` is wrapped to capture the bytes
 * that the context finalizes to. The driver gets an empty document instead. Undefined if no context was made.
 */
async function finalizedBytes<Owner extends object>(
  owner: Owner,
  [field, factory]: [field: string, factory: string],
  run: (view: Owner) => Promise<unknown>,
): Promise<Uint8Array | undefined> {
  let result: Uint8Array | undefined;
  if (typeof (owner as Record<string, MongoCrypt>)[field]?.[factory] !== "function") throw differentDriver(field);
  function start(...args: unknown[]): CryptContext {
    const context = (owner as Record<string, MongoCrypt>)[field][factory](...args);
    const finalize = context.finalize.bind(context);
    const keep = (): Uint8Array => (result = finalize(), EMPTY);
    return Object.defineProperty(context, "finalize", { value: keep });
  }
  await run(Object.create(owner, { [field]: { value: { [factory]: start } } }));
  return result;
}

/** Gives the value as a read would, had it been decrypted automatically. */
export async function decryptExactly(encrypter: ClientEncryption, encrypted: Binary): Promise<unknown> {
  const decrypt = (view: ClientEncryption): Promise<unknown> => view.decrypt(encrypted);
  return decodeExactly((await finalizedBytes(encrypter, ["_mongoCrypt", "makeExplicitDecryptionContext"], decrypt))!).v;
}

const [DOCUMENT, ARRAY] = [3, 4];
const AS_STORED = { promoteValues: false, promoteLongs: false, bsonRegExp: true };

function valueOfElement(element: Buffer): unknown {
  const document = Buffer.alloc(element.length + 5);
  document.writeInt32LE(document.length);
  element.copy(document, 4);
  return Object.values(BSON.deserialize(document, AS_STORED))[0];
}

/** A document's fields, as values that encode to the same bytes again. */
function fieldsAt(bytes: Buffer, offset: number): [string, unknown][] {
  return Array.from(BSON.onDemand.parseToElements(bytes, offset), ([type, nameAt, nameSize, at, size]) => {
    const name = bytes.toString("utf8", nameAt, nameAt + nameSize);
    if (type !== DOCUMENT && type !== ARRAY) return [name, valueOfElement(bytes.subarray(nameAt - 1, at + size))];
    const fields = fieldsAt(bytes, at);
    if (type === ARRAY) return [name, fields.map(([, value]) => value)];
    return [name, fields.some(([key]) => /^\d+$/.test(key)) ? new Map(fields) : Object.fromEntries(fields)];
  });
}

/**
 * Tells the shell's clients by the identity of their `kmsProviders` object. Other clients keep the driver's behaviour.
 */
const exemptions = new WeakMap<object, (command: Document) => boolean>();

const prototype = prototypeOf<AutoEncrypter>(internals, "AutoEncrypter", "encrypt");
const { encrypt } = prototype;
prototype.encrypt = async function (...args) {
  const isExempt = exemptions.get(this._kmsProviders);
  if (isExempt === undefined) return await encrypt.apply(this, args);
  const [, command] = args;
  if (isExempt(command)) return command;
  let driverResult!: Document;
  const run = async (view: AutoEncrypter): Promise<Document> => driverResult = await encrypt.apply(view, args);
  const bytes = await finalizedBytes(this, ["_mongocrypt", "makeEncryptionContext"], run);
  // With bypassAutoEncryption no context is made. Only the driver may decide that a command goes out unencrypted.
  return bytes === undefined ? driverResult : Object.fromEntries(fieldsAt(Buffer.from(bytes), 0));
};

/** A copy of the providers, which marks a client as the shell's own. Its exempt commands go out as they are. */
export function markedProviders<Providers extends object>(
  providers: Providers,
  isExempt: (command: Document) => boolean,
): Providers {
  const copy = { ...providers };
  exemptions.set(copy, isExempt);
  return copy;
}

/** Throws unless a client with automatic encryption has kept that mark. */
export function checkEncrypter(client: MongoClient): void {
  const providers = clientInternals(client).autoEncrypter?._kmsProviders;
  if (providers === undefined || !exemptions.has(providers)) throw differentDriver("AutoEncrypter._kmsProviders");
}
