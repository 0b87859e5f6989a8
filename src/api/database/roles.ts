import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { requireArguments, requireType } from "../arguments.ts";
import { sendRead } from "../commands.ts";
import { optionalFields, requireDocument } from "../documents.ts";
import { DatabaseDiagnostics } from "./diagnostics.ts";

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

/** The methods of `Database` that manage roles. */
export abstract class DatabaseRoles extends DatabaseDiagnostics {
  /** Makes a role from `{ role, privileges, roles }`. */
  async createRole(definition: Document, writeConcern?: Document): Promise<Document> {
    requireDocument("createRole", "definition", definition);
    checkDefinition("createRole", definition, ["role", "privileges", "roles"]);
    const { role, ...fields } = definition;
    return await this.changeAccess("createRole", role, fields, writeConcern);
  }

  /** Replaces the given fields of a role. */
  async updateRole(name: string, changes: Document, writeConcern?: Document): Promise<Document> {
    requireDocument("updateRole", "changes", changes);
    return await this.changeAccess("updateRole", name, changes, writeConcern);
  }

  /** Drops a role. */
  async dropRole(name: string, writeConcern?: Document): Promise<Document> {
    return await this.changeAccess("dropRole", name, {}, writeConcern);
  }

  /** Drops every role that was made in this database. */
  async dropAllRoles(writeConcern?: Document): Promise<Document> {
    return await this.changeAccess("dropAllRolesFromDatabase", 1, {}, writeConcern);
  }

  /** Has a role inherit from others. */
  async grantRolesToRole(name: string, roles: RoleName[], writeConcern?: Document): Promise<Document> {
    return await this.changeGrants("grantRolesToRole", name, { roles }, writeConcern);
  }

  /** Stops a role inheriting from others. */
  async revokeRolesFromRole(name: string, roles: RoleName[], writeConcern?: Document): Promise<Document> {
    return await this.changeGrants("revokeRolesFromRole", name, { roles }, writeConcern);
  }

  /** Adds privileges to a role. */
  async grantPrivilegesToRole(name: string, privileges: Privilege[], writeConcern?: Document): Promise<Document> {
    return await this.changeGrants("grantPrivilegesToRole", name, { privileges }, writeConcern);
  }

  /** Takes privileges from a role. */
  async revokePrivilegesFromRole(name: string, privileges: Privilege[], writeConcern?: Document): Promise<Document> {
    return await this.changeGrants("revokePrivilegesFromRole", name, { privileges }, writeConcern);
  }

  /** Describes a role, or gives null if there is none. */
  async getRole(name: string, options?: Document): Promise<Document | null> {
    requireType("getRole", "name", name, "string");
    const rolesInfo = { role: name, db: this.getName() };
    const reply = await this.getRoles({ ...optionalFields("getRole", "options", options), rolesInfo });
    return reply.roles?.[0] ?? reply.userFragment ?? null;
  }

  /** Describes the roles of this database. */
  async getRoles(options?: Document): Promise<Document> {
    const command = { rolesInfo: 1, ...optionalFields("getRoles", "options", options) };
    return await sendRead(this[SCOPE], this.getName(), command);
  }

  /** Sends a command that changes the user or role with that name, or all of them. */
  protected async changeAccess(
    command: string,
    name: string | 1,
    fields: Document,
    writeConcern?: Document,
  ): Promise<Document> {
    if (!command.startsWith("dropAll")) requireType(command, "name", name, "string");
    const target = { [command]: name };
    return await this.runCommand({ ...target, ...fields, ...target, ...writeConcern && { writeConcern } });
  }

  protected async changeGrants(
    command: string,
    name: string,
    grants: Document,
    writeConcern?: Document,
  ): Promise<Document> {
    requireArguments(command, { name, ...grants });
    return await this.changeAccess(command, name, grants, writeConcern);
  }
}
