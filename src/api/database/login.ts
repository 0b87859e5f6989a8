// Changes who is logged in.
import { AuthMechanism, MongoParseError } from "mongodb";
import { MongoshInvalidInputError, MongoshUnimplementedError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments/checks.ts";
import { withCredentials } from "../connecting/address.ts";
import type { Database } from "./database.ts";

/** The document form of the arguments of `auth()`. */
export interface Login {
  user?: string;
  pwd?: string;
  mechanism?: string;
  /** Only `false`, and only with a mechanism, as in the manual's example for LDAP. */
  digestPassword?: false;
}

const PASSWORD_MECHANISMS: readonly (string | undefined)[] = [
  undefined,
  "DEFAULT",
  "SCRAM-SHA-1",
  "SCRAM-SHA-256",
  "PLAIN",
];

/** No message here quotes a value: any of them may be the password, in the wrong place. */
function toLogin(args: unknown[]): Login {
  const [first, pwd] = args;
  const isPair = typeof first === "string" && args.length <= 2;
  if (!isPair && !(isDocument(first) && args.length === 1)) {
    throw new MongoshInvalidInputError("auth() takes (user), (user, password) or ({ user, pwd, mechanism })");
  }
  const login = (isPair ? { user: first, pwd } : first) as Login;
  if (login.digestPassword !== undefined && (login.digestPassword || login.mechanism === undefined)) {
    throw new MongoshUnimplementedError(
      "auth() leaves it to the mechanism how a password is sent: drop digestPassword",
    );
  }
  for (const field of ["user", "pwd", "mechanism"] as const) {
    if (login[field] !== undefined) requireType("auth", field, login[field], "string");
  }
  const mechanism = login.mechanism?.toUpperCase();
  const known: string[] = Object.values(AuthMechanism);
  if (mechanism !== undefined && !known.includes(mechanism)) {
    throw new MongoParseError(`The mechanism of auth() is one of ${known.join(", ")}`);
  }
  return { ...login, mechanism };
}

export async function logIn(
  database: Database,
  ...args: [user: string, password?: string] | [login: Login]
): Promise<{ ok: 1 }> {
  const { connection, context } = database[SCOPE];
  const { user, pwd, mechanism } = toLogin(args);
  const usesPassword = PASSWORD_MECHANISMS.includes(mechanism);
  if (usesPassword && !user) throw new MongoshInvalidInputError("auth() needs the name of a user");
  const password = usesPassword ? pwd ?? await context.askPassword("Enter password: ") : pwd;
  if (usesPassword && !password) throw new MongoshInvalidInputError("auth() needs a password that is not empty");

  const source = usesPassword ? database.getName() : "$external";
  const target = withCredentials(connection.target, { user, password, database: source, mechanism });
  // The other mechanisms load libraries, read files or ask other servers.
  if (!usesPassword && mechanism !== "MONGODB-X509") await context.authorize(target);
  await connection.reopen(target);
  return { ok: 1 };
}

export async function logOut(database: Database): Promise<{ ok: 1 }> {
  const { connection } = database[SCOPE];
  // The logout command would reach one socket of the pool, and the driver would log the next one in again.
  if (connection.client.options.credentials) await connection.reopen(withCredentials(connection.target, undefined));
  return { ok: 1 };
}
