// `dmsh @prod`: fills the invocation in from the config file. It runs before the Worker starts, and loads no driver.
import { secretsOf } from "../../base/secrets.ts";
import { MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { configPath, readConfig } from "../../shell/config/file.ts";
import { addPermission, splitGrant } from "../../shell/grants/flags.ts";
import { hideVariables } from "../start/environment.ts";
import type { Invocation } from "../flags/invocation.ts";
import { entryNamed, type PasswordSource, passwordVariables } from "./named-entry.ts";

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

export interface PasswordContext {
  /** The environment as it was at the start. */
  env: Record<string, string>;
  ask(prompt: string): Promise<string>;
  /** Ends a command that is still running. */
  signal: AbortSignal;
}

/** The first line of the program's output. Its arguments may be secret, so errors name only the program. */
async function outputOf([program, ...args]: string[], { env, signal }: PasswordContext): Promise<string> {
  // At a terminal it may ask for a passphrase; a pipe holds the shell's own input.
  const stdin = Deno.stdin.isTerminal() ? "inherit" : "null";
  const command = new Deno.Command(program, { args, env, signal, stdin, stdout: "piped", stderr: "inherit" });
  let output: Deno.CommandOutput;
  try {
    output = await command.spawn().output();
  } catch (error) {
    const reason = error instanceof Deno.errors.NotFound ? "there is no such program" : (error as Error).name;
    throw new Error(`"${program}" cannot be started (${reason}). No shell is used: give each argument apart`);
  }
  if (!output.success) throw new Error(`"${program}" ended with code ${output.code}`);
  const [password] = new TextDecoder().decode(output.stdout).split(/\r?\n/);
  if (password === "") throw new Error(`"${program}" printed no password`);
  return password;
}

/** Gets the password of a named connection from where its entry says. */
export async function passwordOf(name: string, source: PasswordSource, context: PasswordContext): Promise<string> {
  if (source === "prompt") return await context.ask(`Enter password for @${name}: `);
  try {
    if ("command" in source) return await outputOf(source.command, context);
    if (!context.env[source.env]) throw new Error(`the environment variable ${source.env} is not set`);
    return context.env[source.env];
  } catch (error) {
    throw new MongoshRuntimeError(`Cannot get the password of @${name}: ${(error as Error).message}`);
  }
}
