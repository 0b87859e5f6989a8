// The driver decodes what libmongocrypt gives with the library's decoder, which changes 64-bit integers, patterns,
// dotted references and the order of number-like keys. It has no option for that, so the bytes are taken before it
// sees them. Tests hold this to the driver.
import { type Binary, BSON, type ClientEncryption } from "mongodb";
import { decodeExactly } from "../../driver/exact-replies.ts";

/** One job of libmongocrypt's. */
interface Job {
  finalize(): Uint8Array;
}

type Library = Record<string, (...args: unknown[]) => Job>;

const EMPTY = BSON.serialize({});

/** Has `run` use a view of the driver's object, and gives the result of the job that it starts, if it starts one. */
export async function resultOfJob<Owner extends object>(
  owner: Owner,
  [field, starter]: [field: string, starter: string],
  run: (view: Owner) => Promise<unknown>,
): Promise<Uint8Array | undefined> {
  let result: Uint8Array | undefined;
  function start(...args: unknown[]): Job {
    const job = (owner as Record<string, Library>)[field][starter](...args);
    const finalize = job.finalize.bind(job);
    const keep = (): Uint8Array => (result = finalize(), EMPTY);
    return Object.defineProperty(job, "finalize", { value: keep });
  }
  await run(Object.create(owner, { [field]: { value: { [starter]: start } } }));
  return result;
}

/** Gives the value as a read would, had it been decrypted automatically. */
export async function decryptExactly(encrypter: ClientEncryption, encrypted: Binary): Promise<unknown> {
  const decrypt = (view: ClientEncryption): Promise<unknown> => view.decrypt(encrypted);
  return decodeExactly((await resultOfJob(encrypter, ["_mongoCrypt", "makeExplicitDecryptionContext"], decrypt))!).v;
}
