// How the error of a bulk write crosses to the sandbox.
//
// The driver's error refers to each failed write from five properties, and each write to its document from four.
// Encoded property by property, a list of duplicate keys would take twenty times its size. So the list crosses once,
// and the sandbox restores the properties with two classes that imitate the driver's, which it does not load.

type Fields = Record<string, unknown>;

/** What the server has said of one write, and the write itself. */
interface FailedWrite {
  index: number;
  code: number;
  errmsg: string;
  errInfo?: Fields;
  op?: Fields;
}

interface RawResponse<Failures = WriteError[]> {
  ok: number;
  writeErrors: Failures;
  insertedIds: { index: number; _id?: unknown }[];
  upserted: unknown[];
}

export interface BulkParts {
  /** The result's own fields: its counts and ids. */
  fields: Fields;
  /** With a list for each field of the failed writes, which takes far less room than an object for each write. */
  raw: RawResponse<{ [Field in keyof Required<FailedWrite>]: FailedWrite[Field][] }>;
  writeConcernError: unknown;
}

/** The driver has getters here, but only own properties reach a program that embeds the shell (see snapshot.ts). */
function defineHidden(target: object, fields: Fields): void {
  for (const key in fields) {
    Object.defineProperty(target, key, { value: fields[key], writable: true, configurable: true });
  }
}

function jsonOf(value: unknown): string {
  return JSON.stringify(value, (_key, field) => typeof field === "bigint" ? `${field}` : field);
}

class WriteError {
  declare readonly index: number;

  constructor(readonly err: FailedWrite) {
    const { code, index, errmsg, errInfo } = err;
    defineHidden(this, { code, index, errmsg, errInfo });
  }

  getOperation(): Fields | undefined {
    return this.err.op;
  }

  toJSON(): FailedWrite {
    const { code, index, errmsg, op } = this.err;
    return { code, index, errmsg, op };
  }

  toString(): string {
    return `WriteError(${jsonOf(this)})`;
  }
}

export class BulkWriteResult {
  declare readonly insertedIds: Record<number, unknown>;
  declare readonly upsertedIds: Record<number, unknown>;
  declare private readonly result: RawResponse;
  readonly #writeConcernError: unknown;

  constructor({ fields, raw, writeConcernError }: BulkParts) {
    const { code, errmsg, errInfo, op } = raw.writeErrors;
    const writeErrors = raw.writeErrors.index.map((index, at) =>
      new WriteError({ index, code: code[at], errmsg: errmsg[at], errInfo: errInfo[at], op: op[at] })
    );
    defineHidden(Object.assign(this, fields), { result: { ...raw, writeErrors }, ok: raw.ok });
    this.#writeConcernError = writeConcernError;
  }

  getRawResponse(): RawResponse {
    return this.result;
  }

  getUpsertedIdAt(index: number): unknown {
    return this.result.upserted[index];
  }

  getWriteErrors(): WriteError[] {
    return this.result.writeErrors;
  }

  getWriteErrorAt(index: number): WriteError | undefined {
    return this.result.writeErrors[index];
  }

  getWriteErrorCount(): number {
    return this.result.writeErrors.length;
  }

  hasWriteErrors(): boolean {
    return this.result.writeErrors.length > 0;
  }

  getWriteConcernError(): unknown {
    return this.#writeConcernError;
  }

  isOk(): boolean {
    return this.result.ok === 1;
  }

  toString(): string {
    return `BulkWriteResult(${jsonOf(this.result)})`;
  }
}

/**
 * Sets, or without `result` clears, each property of an error that leads to the result. The fields keep their order.
 */
function linkResult(fields: Fields, hidden: Fields, result?: BulkWriteResult): void {
  const writeErrors = result?.getWriteErrors();
  const response = fields.errorResponse as Fields;
  if ("writeErrors" in response) fields.errorResponse = { ...response, writeErrors };
  Object.assign(fields, { writeErrors, result });
  Object.assign(hidden, { insertedIds: result?.insertedIds, upsertedIds: result?.upsertedIds });
}

/** On the host: takes the result out of the fields and the hidden properties of an error. */
export function takeBulkResult(fields: Fields, hidden: Fields): BulkParts {
  const result = fields.result as BulkWriteResult;
  linkResult(fields, hidden);
  const raw = result.getRawResponse();
  const all = <Field extends keyof FailedWrite>(field: Field) => raw.writeErrors.map(({ err }) => err[field]);
  const writeErrors = {
    index: all("index"),
    code: all("code"),
    errmsg: all("errmsg"),
    errInfo: all("errInfo"),
    op: all("op"),
  };
  return {
    fields: { ...result },
    raw: { ...raw, writeErrors },
    writeConcernError: result.getWriteConcernError(),
  };
}

/** In the sandbox: undoes `takeBulkResult`. */
export function restoreBulkResult(parts: BulkParts, fields: Fields, hidden: Fields): void {
  linkResult(fields, hidden, new BulkWriteResult(parts));
}
