// How the commands of a connection that encrypts pass through libmongocrypt.
import { Buffer } from "node:buffer";
import { BSON, type Document } from "mongodb";
import internals from "mongodb/lib/client-side-encryption/auto_encrypter.js";
import { isOwnCommand } from "../connection/own-commands.ts";
import { resultOfJob } from "./jobs.ts";

interface AutoEncrypter {
  _kmsProviders: object;
  encrypt(namespace: string, command: Document, options: unknown): Promise<Document>;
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

/** Our clients are known by their `kmsProviders`. Others in the process are left to the driver. */
const ourProviders = new WeakSet<object>();

const { prototype } = (internals as unknown as { AutoEncrypter: { prototype: AutoEncrypter } }).AutoEncrypter;
const { encrypt } = prototype;
prototype.encrypt = async function (...args) {
  if (!ourProviders.has(this._kmsProviders)) return await encrypt.apply(this, args);
  const [, command] = args;
  // What Ctrl+C sends holds none of the user's data, but libmongocrypt refuses it.
  if (isOwnCommand(command)) return command;
  let driversOwn!: Document;
  const run = async (view: AutoEncrypter): Promise<Document> => driversOwn = await encrypt.apply(view, args);
  const bytes = await resultOfJob(this, ["_mongocrypt", "makeEncryptionContext"], run);
  // With bypassAutoEncryption there is no job. Only the driver may decide that a command goes out unencrypted.
  return bytes === undefined ? driversOwn : Object.fromEntries(fieldsAt(Buffer.from(bytes), 0));
};

/** A copy of the providers, which marks a client as the shell's own. */
export function markedProviders<Providers extends object>(providers: Providers): Providers {
  const copy = { ...providers };
  ourProviders.add(copy);
  return copy;
}
