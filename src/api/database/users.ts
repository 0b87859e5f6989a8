import type { Document } from "mongodb";
import process from "node:process";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { sendRead } from "../commands.ts";
import { optionalFields, requireDocument } from "../documents.ts";
import { checkDefinition, DatabaseRoles, type RoleName } from "./roles.ts";

/** The database of the users whose logins something else checks: a certificate, LDAP, Kerberos. */
const EXTERNAL = "$external";

/** Turns the shell's `passwordDigestor` into the command's `digestPassword`, hashing the password if it says so. */
function withDigest(user: string, { passwordDigestor, ...fields }: Document): Document {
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

/** The methods of `Database` that manage users. */
export abstract class DatabaseUsers extends DatabaseRoles {
  /** Makes a user from `{ user, pwd, roles }`. */
  async createUser(definition: Document, writeConcern?: Document): Promise<Document> {
    requireDocument("createUser", "definition", definition);
    const isExternal = this.getName() === EXTERNAL;
    checkDefinition("createUser", definition, isExternal ? ["user", "roles"] : ["user", "roles", "pwd"]);
    if (isExternal && definition.pwd !== undefined) {
      throw new MongoshInvalidInputError(`A user of ${EXTERNAL} has no password here: leave out "pwd"`);
    }
    const { user, ...fields } = definition;
    return await this.changeAccess("createUser", user, withDigest(user, fields), writeConcern);
  }

  /** Replaces the given fields of a user. */
  async updateUser(name: string, changes: Document, writeConcern?: Document): Promise<Document> {
    requireDocument("updateUser", "changes", changes);
    return await this.changeAccess("updateUser", name, withDigest(name, changes), writeConcern);
  }

  /** Gives a user a new password. */
  async changeUserPassword(name: string, password: string, writeConcern?: Document): Promise<Document> {
    requireType("changeUserPassword", "name", name, "string");
    requireType("changeUserPassword", "password", password, "string");
    return await this.updateUser(name, { pwd: password }, writeConcern);
  }

  /** Drops a user. */
  async dropUser(name: string, writeConcern?: Document): Promise<Document> {
    return await this.changeAccess("dropUser", name, {}, writeConcern);
  }

  /** Drops every user of this database. */
  async dropAllUsers(writeConcern?: Document): Promise<Document> {
    return await this.changeAccess("dropAllUsersFromDatabase", 1, {}, writeConcern);
  }

  /** Gives a user more roles. */
  async grantRolesToUser(name: string, roles: RoleName[], writeConcern?: Document): Promise<Document> {
    return await this.changeGrants("grantRolesToUser", name, { roles }, writeConcern);
  }

  /** Takes roles from a user. */
  async revokeRolesFromUser(name: string, roles: RoleName[], writeConcern?: Document): Promise<Document> {
    return await this.changeGrants("revokeRolesFromUser", name, { roles }, writeConcern);
  }

  /** Describes a user, or gives null if there is none. */
  async getUser(name: string, options?: Document): Promise<Document | null> {
    requireType("getUser", "name", name, "string");
    const usersInfo = { user: name, db: this.getName() };
    return (await this.getUsers({ ...optionalFields("getUser", "options", options), usersInfo })).users[0] ?? null;
  }

  /** Describes the users of this database. */
  async getUsers(options?: Document): Promise<Document> {
    const command = { usersInfo: 1, ...optionalFields("getUsers", "options", options) };
    return await sendRead(this[SCOPE], this.getName(), command);
  }
}
