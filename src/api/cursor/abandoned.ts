// Cursors that scripts have let go of while the server still holds them.
//
// Closing one as soon as it is collected would send a command at a moment that no script can foresee: in the middle of
// a profile, say. So the newest stay open, until the server times them out or the connection closes.
import type { AbstractCursor } from "mongodb";
import type { Connection } from "../connection/connection.ts";

export const MOST_ABANDONED = 50;

const abandoned = new WeakMap<Connection, AbstractCursor[]>();

/** Notes a cursor that nobody will read, and closes the oldest such once there are too many. */
export async function abandon(connection: Connection, cursor: AbstractCursor): Promise<void> {
  const cursors = abandoned.get(connection) ?? [];
  abandoned.set(connection, cursors);
  if (cursors.push(cursor) > MOST_ABANDONED) await cursors.shift()!.close();
}
