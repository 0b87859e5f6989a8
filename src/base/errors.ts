// Scripts written for mongosh match on these names and codes, so they are the same here.

/** Marks an error that passes through every `catch` and skips every `finally` of the user's code. */
export const UNCATCHABLE: unique symbol = Symbol.for("@@mongosh.uncatchable");

/** The base of every error that the shell itself raises, as opposed to the driver or the server. */
export class MongoshBaseError extends Error {
  /** A stable identifier of the kind of fault, such as `COMMON-10001`. */
  code: string | undefined;

  /** A code is put in brackets before the message. */
  constructor(message: string, code?: string, options?: ErrorOptions) {
    super(code === undefined ? message : `[${code}] ${message}`, options);
    Object.defineProperty(this, "name", { value: new.target.name, writable: true, configurable: true });
    this.code = code;
  }
}

/** An argument is missing, or is of the wrong kind. */
export class MongoshInvalidInputError extends MongoshBaseError {
  /** The code is `COMMON-10001`, unless another is given. */
  constructor(message: string, code: string = "COMMON-10001", options?: ErrorOptions) {
    super(message, code, options);
  }
}

/** The arguments were fine, but the work could not be done. */
export class MongoshRuntimeError extends MongoshBaseError {
  /** The code is `COMMON-10004`, unless another is given. */
  constructor(message: string, code: string = "COMMON-10004", options?: ErrorOptions) {
    super(message, code, options);
  }
}

/** The method belonged to an older shell or server, and is gone. */
export class MongoshDeprecatedError extends MongoshBaseError {
  /** The code is `COMMON-10003`, unless another is given. */
  constructor(message: string, code: string = "COMMON-10003", options?: ErrorOptions) {
    super(message, code, options);
  }
}

/** The shell cannot do this, on this object or on this platform. */
export class MongoshUnimplementedError extends MongoshBaseError {
  /** The code is `COMMON-90002`, unless another is given. */
  constructor(message: string, code: string = "COMMON-90002", options?: ErrorOptions) {
    super(message, code, options);
  }
}

/** Ctrl+C stopped the code. The code that was stopped cannot catch it. */
export class MongoshInterruptedError extends MongoshBaseError {
  constructor() {
    super("Execution was interrupted");
    Object.defineProperty(this, UNCATCHABLE, { value: true });
  }
}
