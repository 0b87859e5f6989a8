// The commands that manage users and roles.
import type { Document } from "mongodb";
import process from "node:process";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { requireArguments, requireDocument, requireType } from "../arguments/checks.ts";
import type { Database } from "./database.ts";

/** A role of this database by its name, or one of any database. */
export type RoleName = string | { role: string; db: string };

/** Some actions, and the resource that they are allowed on. */
export interface Privilege {
  resource: Document;
  actions: string[];
}

/** Checks the document that describes a new user or role. */
export function checkDefinition(method: string, definition: Document, required: string[]): void {
  for (const field of required) {
    if (definition[field] === undefined) throw new MongoshInvalidInputError(`${method}() needs the field "${field}"`);
  }
  if (method in definition) {
    throw new MongoshInvalidInputError(`${method}() sets the field "${method}" itself, from "${required[0]}"`);
  }
}

/** The database of the users whose logins something else checks: a certificate, LDAP, Kerberos. */
const EXTERNAL = "$external";

/** Turns the shell's `passwordDigestor` into the command's `digestPassword`, hashing the password if it says so. */
export function withDigest(user: string, { passwordDigestor, ...fields }: Document): Document {
  if (passwordDigestor === undefined) return fields;
  if (passwordDigestor === "server") return { ...fields, digestPassword: true };
  if (passwordDigestor !== "client") throw new MongoshInvalidInputError(`passwordDigestor is "client" or "server"`);
  if (typeof fields.pwd !== "string") {
    throw new MongoshInvalidInputError(`The field "pwd" must be a string, not ${typeof fields.pwd}`);
  }
  const pwd = process.getBuiltinModule("node:crypto").createHash("md5").update(`${user}:mongo:${fields.pwd}`).digest(
    "hex",
  );
  return { ...fields, pwd, digestPassword: false };
}

/** Sends a command that changes the user or role with that name, or all of them. */
export async function changeAccess(
  database: Database,
  command: string,
  name: string | 1,
  fields: Document,
  writeConcern?: Document,
): Promise<Document> {
  if (!command.startsWith("dropAll")) requireType(command, "name", name, "string");
  const target = { [command]: name };
  return await database.runCommand({ ...target, ...fields, ...target, ...writeConcern && { writeConcern } });
}

export async function changeGrants(
  database: Database,
  command: string,
  name: string,
  grants: Document,
  writeConcern?: Document,
): Promise<Document> {
  requireArguments(command, { name, ...grants });
  return await changeAccess(database, command, name, grants, writeConcern);
}

export async function createUser(database: Database, definition: Document, writeConcern?: Document): Promise<Document> {
  requireDocument("createUser", "definition", definition);
  const isExternal = database.getName() === EXTERNAL;
  checkDefinition("createUser", definition, isExternal ? ["user", "roles"] : ["user", "roles", "pwd"]);
  if (isExternal && definition.pwd !== undefined) {
    throw new MongoshInvalidInputError(`A user of ${EXTERNAL} has no password here: leave out "pwd"`);
  }
  const { user, ...fields } = definition;
  return await changeAccess(database, "createUser", user, withDigest(user, fields), writeConcern);
}
