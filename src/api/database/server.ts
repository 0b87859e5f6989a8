import { type Document, MongoErrorLabel, MongoNetworkError } from "mongodb";
import { CommandResult } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { isServerError, sendRead, ServerCode } from "../commands.ts";
import { optionalFields } from "../documents.ts";
import { DatabaseCatalog } from "./catalog.ts";

/** The methods of `Database` that describe the server, or act on it as a whole. */
export abstract class DatabaseServer extends DatabaseCatalog {
  /** Gives the server's version. */
  async version(): Promise<string> {
    return (await this.serverBuildInfo()).version;
  }

  /** Gives 32 or 64, as the server was built. */
  async serverBits(): Promise<number> {
    return (await this.serverBuildInfo()).bits;
  }

  /** Describes how the server was built. */
  async serverBuildInfo(): Promise<Document> {
    return await sendRead(this[SCOPE], "admin", { buildInfo: 1 });
  }

  /** Gives the flags and the configuration that the server was started with. */
  async serverCmdLineOpts(): Promise<Document> {
    return await sendRead(this[SCOPE], "admin", { getCmdLineOpts: 1 });
  }

  /** Reports the server's state and counters. `{ section: 0 }` leaves a section out, and 1 adds one. */
  async serverStatus(sections?: Document): Promise<Document> {
    const chosen = optionalFields("serverStatus", "sections", sections);
    return await sendRead(this[SCOPE], "admin", { serverStatus: 1, ...chosen });
  }

  /** Describes the machine that the server runs on. */
  async hostInfo(): Promise<Document> {
    return await sendRead(this[SCOPE], "admin", { hostInfo: 1 });
  }

  /** Describes the server's role and limits. */
  async hello(): Promise<Document> {
    try {
      return await sendRead(this[SCOPE], this.getName(), { hello: 1 });
    } catch (error) {
      if (!isServerError(error, ServerCode.CommandNotFound)) throw error;
      const { ismaster: _, ...reply } = await this.isMaster();
      return reply;
    }
  }

  /** The older form of `hello`. */
  async isMaster(): Promise<Document> {
    const reply = await sendRead(this[SCOPE], this.getName(), { isMaster: 1 });
    return { ...reply, isWritablePrimary: reply.ismaster };
  }

  /** Describes each command that the server has. */
  async listCommands(): Promise<CommandResult<Record<string, Document>>> {
    const { commands } = await sendRead(this[SCOPE], this.getName(), { listCommands: 1 });
    const renamed = Object.entries<Document>(commands).map((
      [name, { slaveOk, slaveOverrideOk, ...command }],
    ) => [name, {
      ...command,
      ...slaveOk !== undefined && { secondaryOk: slaveOk },
      ...slaveOverrideOk !== undefined && { secondaryOverrideOk: slaveOverrideOk },
    }]);
    return new CommandResult("ListCommandsResult", Object.fromEntries(renamed));
  }

  /** Gives the server's help text for a command. */
  async commandHelp(name: string): Promise<string> {
    requireType("commandHelp", "name", name, "string");
    // Newer servers refuse `help: true` for many commands, but list the same text.
    const commands = Object.entries((await this.listCommands()).value);
    const found = commands.find(([known]) => known.toLowerCase() === name.toLowerCase());
    if (found !== undefined) return `help for: ${found[0]} ${found[1].help}`;
    return (await sendRead(this[SCOPE], this.getName(), { [name]: 1, help: true })).help;
  }

  /** Flushes all writes to disk, and blocks further ones until `fsyncUnlock`. */
  async fsyncLock(): Promise<Document> {
    return await this.adminCommand({ fsync: 1, lock: true });
  }

  /** Takes back one `fsyncLock`. */
  async fsyncUnlock(): Promise<Document> {
    return await this.adminCommand({ fsyncUnlock: 1 });
  }

  /** Has the server read its TLS certificates again. The message goes to its log. */
  async rotateCertificates(message?: string): Promise<Document> {
    return await this.adminCommand({ rotateCertificates: 1, ...message !== undefined && { message } });
  }

  /** Stops the server cleanly. */
  async shutdownServer(options?: { force?: boolean; timeoutSecs?: number }): Promise<Document> {
    try {
      return await this.adminCommand({ shutdown: 1, ...optionalFields("shutdownServer", "options", options) });
    } catch (error) {
      // A server that obeys sends no reply: it hangs up. One that hangs up on a new socket has not got the command.
      const isAfterSending = error instanceof MongoNetworkError && !error.hasErrorLabel(MongoErrorLabel.HandshakeError);
      if (isAfterSending && /closed|ECONNRESET/.test(error.message)) return { ok: 1 };
      throw error;
    }
  }
}
