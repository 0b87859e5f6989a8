// Connects as a command line does, without the cost of starting a shell.
import type { MongoClientOptions } from "mongodb";
import { openClient } from "../../../src/api/connecting/open.ts";
import { parseCommandLine } from "../../../src/cli/flags/parse.ts";
import { resolveTarget, type TargetContext } from "../../../src/cli/connection/target.ts";

export type Line = string | string[];

export function targetOf(line: Line, context: Partial<TargetContext> = {}) {
  const args = Array.isArray(line) ? line : line.split(" ").filter(Boolean);
  const askPassword = () => Promise.reject(new Error("The password was asked for"));
  return resolveTarget(parseCommandLine(args, {}).connection, { env: {}, askPassword, ...context });
}

export async function clientOf(
  line: Line,
  { options = {}, ...context }: Partial<TargetContext> & { options?: MongoClientOptions } = {},
) {
  const target = await targetOf(line, context);
  return await openClient({ uri: target.uri, options: { ...target.options, ...options } });
}

/** Who the server takes the client for, as `user@database`. The client is closed. */
export async function loginOf(opening: ReturnType<typeof openClient>) {
  await using client = await opening;
  const { authInfo } = await client.db("admin").command({ connectionStatus: 1 });
  return authInfo.authenticatedUsers.map(({ user, db }) => `${user}@${db}`).join();
}
