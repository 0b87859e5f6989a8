// What one client has sent and not yet had an answer to.
import { MongoNetworkError } from "mongodb";
import type { OutgoingCommand } from "../../driver/interception.ts";
import { changesServer } from "../../protocol/command-effects.ts";
import type { Command } from "../guards/guards.ts";

export type SentCommand = Command & OutgoingCommand;

/** Whether the server goes on changing something for this command when its client hangs up. */
export function isWrite({ effect, name }: Command): boolean {
  return changesServer(effect) || name === "commitTransaction";
}

/** Says that these writes may outlast their calls, and how to find out. */
export function stillRunningNotice(writes: SentCommand[]): string {
  const [{ name, body, database }] = writes;
  const collection = typeof body[name] === "string" && !body[name].startsWith(`${database}.`) ? `.${body[name]}` : "";
  const others = writes.length > 1 ? ` and ${writes.length - 1} more` : "";
  return `The ${name} on ${database}${collection}${others} may still be running on the server: ` +
    "check with show ops or db.currentOp(), and end it with db.killOp(opid).";
}

export class Traffic {
  readonly running: Set<SentCommand> = new Set();
  /** The last write with `w: 0` to each server. It gets no answer, so it may be running at any later time. */
  readonly unacknowledged: Map<string, SentCommand> = new Map();
  /** The commands whose socket has failed, which says nothing of how they ended. */
  readonly cutOff: WeakSet<SentCommand> = new WeakSet();

  /** The writes that a server may be working on. */
  get writes(): SentCommand[] {
    return [...new Set([...this.running.values().filter(isWrite), ...this.unacknowledged.values()])];
  }

  /** The servers that may be working on anything. */
  get addresses(): string[] {
    return [...new Set([...this.running.values().map(({ address }) => address), ...this.unacknowledged.keys()])];
  }

  /** Counts the command as running until `reply` settles. */
  track<Reply>(command: SentCommand, reply: Promise<Reply>): Promise<Reply> {
    this.running.add(command);
    if (command.body.writeConcern?.w === 0) this.unacknowledged.set(command.address, command);
    reply.then(() => this.running.delete(command), (error) => {
      this.running.delete(command);
      if (error instanceof MongoNetworkError) this.cutOff.add(command);
    });
    return reply;
  }
}
