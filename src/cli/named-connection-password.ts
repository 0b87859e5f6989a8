// Gets the password of a named connection from where its entry says.
import { MongoshRuntimeError } from "../base/errors.ts";
import type { PasswordSource } from "./named-connection-entry.ts";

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
