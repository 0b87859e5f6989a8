// Loaded before the Worker starts, so nothing here may import the driver.
import process from "node:process";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { MASK, secretsOf, URI_IN_TEXT, withoutSecrets } from "../../base/secrets.ts";
import { warningText } from "../../base/warnings.ts";
import { COLUMN_FORMATS } from "../../catalog/formats.ts";
import { addPermission, isPermissionFlag, permissionsFromEnvironment } from "../../shell/grants/flags.ts";
import { type Argument, readArguments, usageError } from "./arguments.ts";
import { CONNECTION_FLAGS, type Flag, FLAGS, RUN_FLAGS } from "./catalog.ts";
import type { ConnectionFlags, Invocation, PlainFlags, ReshapedFlags } from "./invocation.ts";

/** Reads the command line, and `DMSH_ALLOW` from `env`. Throws on a flag that is unknown or cannot take effect. */
export function parseCommandLine(args: string[], env: Record<string, string>): Invocation {
  const read = readArguments(args);
  const permissions = permissionsFromEnvironment(env);
  const given = new Map<string, string | boolean>();
  for (const { name, value } of read) {
    if (name === undefined) continue;
    if (isPermissionFlag(name)) addPermission(permissions, name, value);
    else given.set(name, checkedValue(name, value));
  }
  const valuesOf = (wanted?: string): string[] => read.filter(({ name }) => name === wanted).map(({ value }) => value!);
  const valueOf = (name: string, { takes, isOnByDefault = false }: Flag): unknown =>
    takes === "values" ? valuesOf(name) : given.get(name) ?? (takes === "switch" ? isOnByDefault : undefined);
  const { "build-info": buildInfo, eval: evals, file, fields, local, ...plain } = Object.fromEntries(
    Object.entries(RUN_FLAGS).map(([name, flag]) => [name, valueOf(name, flag)]),
  ) as unknown as PlainFlags & ReshapedFlags;

  const first = read.find(({ name }) => name === undefined);
  const address = first && !plain.nodb && !looksLikeScript(first.value!) ? first : undefined;
  const connection: ConnectionFlags = Object.fromEntries([...given].filter(([name]) => name in CONNECTION_FLAGS));
  if (address) connection.address = address.value;

  const invocation: Invocation = {
    ...plain,
    buildInfo,
    turnedOff: [...given.keys()].filter((name) => given.get(name) === false),
    evals,
    files: [...file, ...valuesOf(undefined).slice(address ? 1 : 0)],
    fields: fields.length > 0 ? fieldNames(fields) : undefined,
    local: local === undefined ? undefined : local ? { directory: local } : {},
    permissions,
    connection,
    warnings: [],
    ...redact(args, read, address),
  };
  if (!invocation.help && !invocation.version && !invocation.buildInfo) refuseConflicts(invocation);
  return { ...invocation, warnings: idleFlags(invocation) };
}

/** Wrappers add --nodb or a format to a fixed command line, so these cannot be errors. */
function idleFlags({ nodb, connection, fields, format, json, shell, evals, files, turnedOff }: Invocation): string[] {
  const idle = nodb ? Object.keys(connection).filter((name) => name !== "cryptSharedLibPath") : [];
  const warnings = idle.map((name) => warningText(`--${name} has no effect with --nodb`));
  if (turnedOff.includes("ipv6")) warnings.push(warningText("--ipv6=false has no effect: give an IPv4 address"));
  // At the prompt, a setting may choose the format.
  const isChosen = format !== undefined || json !== undefined || (!shell && evals.length + files.length > 0);
  if (fields !== undefined && isChosen && !COLUMN_FORMATS.some((name) => name === format)) {
    const formats = COLUMN_FORMATS.join(" or ");
    warnings.push(warningText(`--fields has no effect without --format ${formats}. A projection leaves out fields`));
  }
  return warnings;
}

function checkedValue(name: string, value: string | undefined): string | boolean {
  const { takes, choices, refusal, refusesEmpty } = FLAGS[name];
  if (refusal && value !== "false") throw usageError(`Cannot use --${name}: ${refusal}`);
  if (takes === "switch") {
    if (value === undefined || value === "true" || value === "false") return value !== "false";
    throw usageError(`--${name} can only be true or false`);
  }
  if (value === undefined) {
    if (takes === "optional value" || name === "password") return choices?.[0] ?? "";
    throw usageError(`--${name} needs a value`);
  }
  if (name === "format" && value === "json") throw usageError("--format has no json: use --json, or --format jsonl");
  if (choices && !choices.includes(value)) throw usageError(`--${name} can only be one of ${choices.join(", ")}`);
  if (value === "" && refusesEmpty) throw usageError(`--${name} has an empty value`);
  return value;
}

/** Tells the first positional argument from an address. */
function looksLikeScript(text: string): boolean {
  if (/^mongodb(\+srv)?:\/\//.test(text) || /\.sock(\/[^/.]*)?$/.test(text)) return false;
  return text === "-" || /\.([cm]?[jt]s|mongodb)$/.test(text) || /^(\.{0,2}|[a-zA-Z]:)[\\/]/.test(text);
}

function fieldNames(lists: string[]): string[] {
  const names = lists.flatMap((list) => list.split(",")).map((name) => name.trim());
  if (names.includes("")) throw usageError("--fields has an empty name: write it as --fields name,address.city");
  return names;
}

function refuseConflicts({ nodb, local, json, format, files }: Invocation): void {
  const refuse = (message: string): never => {
    throw new MongoshInvalidInputError(message);
  };
  if (nodb && local) refuse("Cannot use --local with --nodb, which connects to nothing");
  if (json && format) refuse("Cannot use --json with --format: choose one form of output");
  if (files.some((file) => /^mongodb(\+srv)?:\/\//.test(file))) {
    refuse(nodb ? "Cannot use an address with --nodb" : "Give one address only, and put it before the scripts");
  }
  if (files.some((file) => /^@[\w-]+$/.test(file))) {
    refuse(nodb ? "Cannot use a named connection with --nodb" : "Put the named connection first, as the only address");
  }
  if (files.indexOf("-") !== files.lastIndexOf("-")) refuse("Standard input (-) can be read only once");
}

function redact(args: string[], read: Argument[], address?: Argument): Pick<Invocation, "secrets" | "redactedArgs"> {
  const secrets: string[] = [];
  const redactedArgs = [...args];
  const hide = (uri: string): string => {
    secrets.push(...secretsOf(uri));
    return withoutSecrets(uri);
  };
  for (const argument of read) {
    const { name, value, index } = argument;
    if (!value) continue;
    const isSecret = name !== undefined && FLAGS[name].secret;
    if (isSecret) secrets.push(value);
    const isAddress = argument === address || name === "host";
    const shown = isSecret ? MASK : isAddress ? hide(value) : value.replace(URI_IN_TEXT, hide);
    if (shown !== value) redactedArgs[index] = args[index].slice(0, -value.length) + shown;
  }
  return { secrets: [...new Set(secrets)], redactedArgs };
}

/** Overwrites the command line that `ps` shows, if it holds a secret. */
export function concealArguments({ secrets, redactedArgs }: Invocation): void {
  if (secrets.length > 0) process.title = ["dmsh", ...redactedArgs].join(" ");
}
