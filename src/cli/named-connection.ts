// `dmsh @prod`: fills the invocation in from the config file. It runs before the Worker starts, and loads no driver.
import { secretsOf } from "../base/secrets.ts";
import { MongoshInvalidInputError } from "../base/errors.ts";
import { configPath, readConfig } from "../shell/config/file.ts";
import { addPermission, splitGrant } from "../shell/grants/flags.ts";
import { hideVariables } from "./start/environment.ts";
import type { Invocation } from "./invocation.ts";
import { entryNamed, passwordVariables } from "./named-connection-entry.ts";

function withDatabase(uri: string, database: string): string {
  return uri.replace(/^([^/]+\/\/[^/?]*)[^?]*/, (_, server) => `${server}/${encodeURIComponent(database)}`);
}

/** Takes an invocation whose address is `@name` or `@name/database`. Its flags can add guards, and lift none. */
export function withNamedConnection(invocation: Invocation): Invocation {
  const { connection: flags, local } = invocation;
  const [, name, database] = /^@([^/]*)(?:\/(.*))?$/s.exec(flags.address!)!;
  const refuse = (fault: string): never => {
    throw new MongoshInvalidInputError(`Cannot use @${name}${fault}`);
  };
  const path = configPath() ?? refuse(": there is no home folder to hold a config file. Set XDG_CONFIG_HOME");
  const content = readConfig(path);
  const { uri, password, readOnly, confirm, grants = [], promptColor } = entryNamed(name, content, path);
  hideVariables(passwordVariables(content));

  // Its password must not go to another server.
  const otherServer = Object.entries({ host: flags.host, port: flags.port, local }).find(([, value]) => value);
  if (otherServer) refuse(` with --${otherServer[0]}: the connection names its own server`);
  const lifted = Object.entries({ readOnly, confirm }).find(([flag, isOn]) =>
    isOn && invocation.turnedOff.includes(flag)
  );
  if (lifted) refuse(` with --${lifted[0]}=false: no flag lifts a guard that is set in ${path}`);

  const [, user = "", ownPassword] = /^[^/]+\/\/([^:/@]*)(:[^/@]+)?@/.exec(uri) ?? [];
  if (password !== undefined && ownPassword) refuse(`: in ${path}, it has a "password", and one in its "uri" too`);
  if (password !== undefined && !user && !flags.username) {
    refuse(`: in ${path}, it has a "password" but no user. Write its "uri" as mongodb://USER@…`);
  }
  const isOtherUser = Boolean(user && flags.username) &&
    ![flags.username, encodeURIComponent(flags.username!)].includes(user);
  const address = isOtherUser && ownPassword ? uri.replace(`${ownPassword}@`, "@") : uri;

  const permissions = structuredClone(invocation.permissions);
  for (const grant of grants) addPermission(permissions, ...splitGrant(grant));
  return {
    ...invocation,
    readOnly: invocation.readOnly || readOnly === true,
    confirm: invocation.confirm || confirm === true,
    permissions,
    connection: { ...flags, address: database ? withDatabase(address, database) : address },
    named: { name, promptColor, password: isOtherUser || flags.password !== undefined ? undefined : password },
    secrets: [...invocation.secrets, ...secretsOf(uri)],
  };
}
