// What the prompt shows about the current database: the server's role, and whether a transaction is open.
import { SCOPE } from "../api-object.ts";
import type { Connection } from "../connection/connection.ts";
import { ownCommand } from "../connection/own-commands.ts";
import { type Role, topologyFacts } from "../connection/topology.ts";
import type { PromptFacts } from "../mongo/mongo.ts";
import { Transaction } from "../session/transaction.ts";
import type { Database } from "./database.ts";

/** A server that is slower than this must not hold the prompt up. */
const ASK_LIMIT_MS = 500;

async function roleOfMember(connection: Connection): Promise<Role | undefined> {
  try {
    const { isWritablePrimary, secondary, arbiterOnly } = await connection.client.db("admin")
      .command(ownCommand({ hello: 1 }), { signal: AbortSignal.timeout(ASK_LIMIT_MS) });
    return isWritablePrimary ? "primary" : secondary ? "secondary" : arbiterOnly ? "arbiter" : "other";
  } catch {
    return topologyFacts(connection.clientForStopping).role;
  }
}

/** Unlike in `Mongo`'s facts, `inTransaction` is true only if this database's own session has a live transaction. */
export async function promptFactsOf(database: Database): Promise<PromptFacts> {
  const { connection, session } = database[SCOPE];
  const facts = topologyFacts(connection.clientForStopping);
  // The driver hears at once of a change in a whole set, but looks at a lone member only every ten seconds.
  const mayBeStale = facts.isDirect && facts.replicaSet !== undefined;
  const [role, inTransaction = false] = await Promise.all([
    mayBeStale ? roleOfMember(connection) : facts.role,
    Transaction.of(session?.driver)?.isAlive(),
  ]);
  return { ...facts, role, inTransaction };
}
