// One member of `connections` in the config file. Whatever is not understood is an error: it may be a misspelt guard.
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { type ConfigContent, isRecord } from "../../shell/config/file.ts";
import { isPermissionFlag, splitGrant } from "../../shell/grants/flags.ts";

export type PasswordSource = "prompt" | { env: string } | { command: string[] };

export interface ConnectionEntry {
  uri: string;
  password?: PasswordSource;
  readOnly?: boolean;
  confirm?: boolean;
  /** Permission flags, as on the command line. */
  grants?: string[];
  promptColor?: string;
}

type Rule = [wanted: string, accepts: (value: unknown) => boolean];

const COLORS = ["red", "green", "yellow", "blue", "magenta", "cyan", "white", "gray"];
const BOOLEAN: Rule = ["true or false", (value) => typeof value === "boolean"];

const isText = (value: unknown): value is string => typeof value === "string" && value !== "";

function isPasswordSource(value: unknown): boolean {
  if (!isRecord(value) || Object.keys(value).length !== 1) return value === "prompt";
  const { env, command } = value;
  if (isText(env)) return !/[=\0]/.test(env);
  return Array.isArray(command) && isText(command[0]) && command.every((word) => typeof word === "string");
}

const RULES: Record<keyof ConnectionEntry, Rule> = {
  uri: ["a mongodb:// or mongodb+srv:// URI", (value) => isText(value) && /^mongodb(\+srv)?:\/\//.test(value)],
  password: ['"prompt", { "env": "VARIABLE" } or { "command": ["program", "argument"] }', isPasswordSource],
  readOnly: BOOLEAN,
  confirm: BOOLEAN,
  grants: [
    'a list of permission flags, such as ["--allow-write=out", "--deny-env"]',
    (value) => Array.isArray(value) && value.every((grant) => isText(grant) && isPermissionFlag(splitGrant(grant)[0])),
  ],
  promptColor: [`one of ${COLORS.join(", ")}`, (value) => COLORS.includes(value as string)],
};

/** No error quotes a value, which may be a password. */
export function entryNamed(name: string, content: ConfigContent, path: string): ConnectionEntry {
  const refuse = (fault: string): never => {
    throw new MongoshInvalidInputError(`Cannot use @${name}: ${fault}`);
  };
  const { connections = {} } = content;
  if (!isRecord(connections)) return refuse(`"connections" in ${path} must be an object, with a member for each name`);
  // One misplaced brace puts a guard beside its connection.
  const stray = [content, content.settings, connections].flatMap(Object.entries)
    .find(([member, value]) => /^(read.?only|confirm)$/i.test(member) && !isRecord(value));
  if (stray) refuse(`"${stray[0]}" in ${path} is outside any connection, where it guards nothing`);
  if (!Object.hasOwn(connections, name)) {
    const names = Object.keys(connections).map((known) => `@${known}`).join(", ");
    const example = `"connections": { "${name}": { "uri": "mongodb://…" } }`;
    refuse(names ? `${path} has no such connection. It has ${names}` : `${path} names no connections. Add ${example}`);
  }
  const entry = connections[name];
  if (!isRecord(entry)) return refuse(`in ${path}, it must be an object such as { "uri": "mongodb://…" }`);
  const unknown = Object.keys(entry).find((member) => !Object.hasOwn(RULES, member));
  if (unknown !== undefined) {
    refuse(`in ${path}, it has the unknown member "${unknown}". The members are ${Object.keys(RULES).join(", ")}`);
  }
  for (const [member, [wanted, accepts]] of Object.entries(RULES)) {
    if ((member === "uri" || member in entry) && !accepts(entry[member])) {
      refuse(`in ${path}, its "${member}" must be ${wanted}`);
    }
  }
  return entry as unknown as ConnectionEntry;
}

/** The environment variables that hold the password of any connection. */
export function passwordVariables({ connections }: ConfigContent): string[] {
  const names = Object.values(connections ?? {}).map((entry) => entry?.password?.env);
  return names.filter((env) => isPasswordSource({ env }));
}
