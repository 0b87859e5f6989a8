// What a command must get past before it is sent, whichever method made it. `Connection` brings every command here.
import type { Document } from "mongodb";
import type { OutgoingCommand } from "../../driver/interception.ts";
import { changesServer, commandName, judgeCommand, type Verdict } from "../../protocol/command-effects.ts";
import type { Connection } from "../connection/connection.ts";
import { warnOfWritesBesideTransaction } from "../session/transaction.ts";
import { refuseChange } from "./read-only.ts";
import { warnOfUndefinedFilters } from "./undefined-filter.ts";

type Unclassified = Pick<OutgoingCommand, "database" | "body" | "options" | "session">;

/** A command that is about to be sent, with what the table of effects says of it. */
export type Command = Unclassified & Verdict & { readonly name: string };

/** A key in a call's options: `reviewTogether` has reviewed its commands, so they are not reviewed again one by one. */
const REVIEWED = Symbol("reviewed");

export function classified<Given extends Unclassified>(command: Given): Given & Command {
  return { ...command, name: commandName(command.body), ...judgeCommand(command.body) };
}

/** Warns of commands that change something, or asks the user about them. Gives a promise only if they must wait. */
function review(connection: Connection, commands: Command[]): Promise<void> | undefined {
  const { context, clientForStopping: { bsonOptions } } = connection;
  const warn = (message: string): void => context.warn(message);
  const writes = commands.filter(({ effect }) => effect === "writes" || effect === "destroys");
  warnOfWritesBesideTransaction(connection, writes);
  if (commands.every(({ name }) => name === "insert")) return undefined;
  const slip = warnOfUndefinedFilters(writes, commands[0].options.ignoreUndefined ?? bsonOptions.ignoreUndefined, warn);
  const confirmSlip = () => slip === undefined ? undefined : context.confirmSlip?.(slip, connection);
  if (context.confirm === undefined) return confirmSlip();
  return import("./confirm.ts").then(async ({ confirmCommands }) => {
    if (!await confirmCommands(connection, commands)) await confirmSlip();
  });
}

/** Throws or rejects to keep a command from being sent. Gives a promise only if it must wait. */
export function guard(connection: Connection, command: Command & OutgoingCommand): Promise<void> | undefined {
  if (!changesServer(command.effect)) return undefined;
  if (connection.context.isReadOnly) refuseChange(command);
  return command.isRetry || REVIEWED in command.options ? undefined : review(connection, [command]);
}

/**
 * For a call that takes several commands, such as a bulk write: reviews them all before the first is sent, so that the
 * user is asked once, and a refusal leaves nothing half done. Gives the options to make the call with.
 */
export async function reviewTogether<Options extends Document>(
  connection: Connection,
  database: string,
  bodies: Document[],
  options: Options,
): Promise<Options> {
  const commands = bodies.map((body) => classified({ database, body, options, session: options.session }));
  if (!connection.context.isReadOnly) await review(connection, commands);
  return { ...options, [REVIEWED]: true };
}
