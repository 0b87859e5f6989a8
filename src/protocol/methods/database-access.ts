import type { Methods } from "./types.ts";

const WRITE_CONCERN = { writeConcern: "The last argument: how many members must acknowledge it" };
const RESTRICTIONS = { authenticationRestrictions: "The addresses that a login may come from, and go to" };

const USER_FIELDS = {
  pwd: "The password; passwordPrompt() keeps it off the screen",
  roles: "Names of this database's roles, or { role, db }",
  customData: "Any document",
  mechanisms: "SCRAM-SHA-1, SCRAM-SHA-256 or both",
  passwordDigestor: 'Who hashes the password: "server" or "client"',
  ...RESTRICTIONS,
  ...WRITE_CONCERN,
};

const ROLE_FIELDS = {
  privileges: "A list of { resource, actions }",
  roles: "The roles that it inherits from",
  ...RESTRICTIONS,
  ...WRITE_CONCERN,
};

const ROLE_DETAILS = {
  showPrivileges: "Adds the privileges, inherited ones too",
  showAuthenticationRestrictions: "Adds the limits on addresses",
};

const USER_DETAILS = { showCredentials: "Adds the password's hashes", showCustomData: "false leaves customData out" };

const PRIVILEGES = '[{ resource: { db: "shop", collection: "orders" }, actions: ["find"] }]';

const USER_METHODS: Methods = {
  auth: {
    summary: "Logs the connection in as a user of this database",
    example: 'db.auth("ann", passwordPrompt())',
    options: { user: "Who logs in", pwd: "Asked for if left out", mechanism: "Such as SCRAM-SHA-256 or MONGODB-X509" },
  },
  logout: { summary: "Ends the connection's login", example: "db.logout()" },
  createUser: {
    summary: "Makes a user",
    example: 'db.createUser({ user: "ann", pwd: passwordPrompt(), roles: ["readWrite"] })',
    options: { user: "The user's name", ...USER_FIELDS },
  },
  updateUser: {
    summary: "Replaces the given fields of a user",
    example: 'db.updateUser("ann", { roles: ["read"] })',
    options: USER_FIELDS,
  },
  changeUserPassword: {
    summary: "Gives a user a new password",
    example: 'db.changeUserPassword("ann", passwordPrompt())',
    options: WRITE_CONCERN,
  },
  dropUser: { summary: "Drops a user", example: 'db.dropUser("ann")', options: WRITE_CONCERN },
  dropAllUsers: { summary: "Drops every user of this database", example: "db.dropAllUsers()", options: WRITE_CONCERN },
  grantRolesToUser: {
    summary: "Gives a user more roles",
    example: 'db.grantRolesToUser("ann", ["dbAdmin"])',
    options: WRITE_CONCERN,
  },
  revokeRolesFromUser: {
    summary: "Takes roles from a user",
    example: 'db.revokeRolesFromUser("ann", ["dbAdmin"])',
    options: WRITE_CONCERN,
  },
  getUser: {
    summary: "Describes a user, or gives null if there is none",
    example: 'db.getUser("ann", { showPrivileges: true })',
    options: { ...USER_DETAILS, ...ROLE_DETAILS },
  },
  getUsers: {
    summary: "Describes the users of this database",
    example: "db.getUsers()",
    options: { ...USER_DETAILS, filter: "Only the users that match" },
  },
};

const ROLE_METHODS: Methods = {
  createRole: {
    summary: "Makes a role",
    example: `db.createRole({ role: "clerk", privileges: ${PRIVILEGES}, roles: [] })`,
    options: { role: "The role's name", ...ROLE_FIELDS },
  },
  updateRole: {
    summary: "Replaces the given fields of a role",
    example: 'db.updateRole("clerk", { roles: ["read"] })',
    options: ROLE_FIELDS,
  },
  dropRole: { summary: "Drops a role", example: 'db.dropRole("clerk")', options: WRITE_CONCERN },
  dropAllRoles: {
    summary: "Drops every role that was made in this database",
    example: "db.dropAllRoles()",
    options: WRITE_CONCERN,
  },
  grantRolesToRole: {
    summary: "Has a role inherit from others",
    example: 'db.grantRolesToRole("clerk", ["read"])',
    options: WRITE_CONCERN,
  },
  revokeRolesFromRole: {
    summary: "Stops a role inheriting from others",
    example: 'db.revokeRolesFromRole("clerk", ["read"])',
    options: WRITE_CONCERN,
  },
  grantPrivilegesToRole: {
    summary: "Adds privileges to a role",
    example: `db.grantPrivilegesToRole("clerk", ${PRIVILEGES})`,
    options: WRITE_CONCERN,
  },
  revokePrivilegesFromRole: {
    summary: "Takes privileges from a role",
    example: `db.revokePrivilegesFromRole("clerk", ${PRIVILEGES})`,
    options: WRITE_CONCERN,
  },
  getRole: {
    summary: "Describes a role, or gives null if there is none",
    example: 'db.getRole("clerk", { showPrivileges: true })',
    options: ROLE_DETAILS,
  },
  getRoles: {
    summary: "Describes the roles of this database",
    example: "db.getRoles({ showBuiltinRoles: true })",
    options: { showBuiltinRoles: "Adds the server's own roles", ...ROLE_DETAILS },
  },
};

export const DATABASE_ACCESS_METHODS: Methods = { ...USER_METHODS, ...ROLE_METHODS };
