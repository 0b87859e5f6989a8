// A program has no user to ask, so a missing address or password is an error.
import { toConnectionString } from "../api/connecting/address.ts";
import { MongoshInvalidInputError } from "../base/errors.ts";

export function refusePassword(): Promise<never> {
  return Promise.reject(
    new MongoshInvalidInputError("There is no terminal to ask for a password: pass it in the call"),
  );
}

/** The URI for an address. A variable that was not set must not lead to the default server. */
export function requireAddress(method: string, address: unknown): string {
  if (typeof address === "string" && address.trim() !== "") return toConnectionString(address);
  throw new MongoshInvalidInputError(`${method}() needs a connection string, such as "mongodb://host:port/shop"`);
}
