// Changing the configuration of a replica set, which the set may be changing by itself at the same time.
import { type Document, MongoServerError } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import type { Database } from "../database/database.ts";

/** One member in the configuration of a replica set. */
export interface MemberConfig extends Document {
  _id?: number;
  host: string;
  votes?: number;
  priority?: number;
}

/** The configuration of a replica set. */
export interface ReplicaSetConfig extends Document {
  _id: string;
  version?: number;
  members: MemberConfig[];
}

const CONFIGURATION_INCOMPATIBLE = 103;
const CONFIGURATION_IN_PROGRESS = 109;
const TRIES = 12;
const FIRST_PAUSE_MS = 100;

/** As the server that takes changes has it, whatever the read preference. */
async function currentConfig(database: Database): Promise<ReplicaSetConfig> {
  return (await database.adminCommand({ replSetGetConfig: 1 })).config;
}

/** A set reconfigures itself when a new member has caught up, so two changes in a row often collide. */
async function isConcurrentChange(error: unknown, database: Database, basis: ReplicaSetConfig): Promise<boolean> {
  if (!(error instanceof MongoServerError)) return false;
  if (error.code === CONFIGURATION_IN_PROGRESS) return true;
  return error.code === CONFIGURATION_INCOMPATIBLE && (await currentConfig(database)).version !== basis.version;
}

/** Installs what `change` makes of the current configuration, as its next version. */
export async function reconfigure(
  database: Database,
  change: (current: ReplicaSetConfig) => ReplicaSetConfig,
  options?: Document,
): Promise<Document> {
  for (let attempt = 1;; attempt++) {
    const current = await currentConfig(database);
    const next: Document = { ...change(current), version: Number(current.version ?? 0) + 1 };
    next.protocolVersion ??= current.protocolVersion;
    try {
      return await database.adminCommand({ replSetReconfig: next, ...options });
    } catch (error) {
      if (attempt === TRIES || !await isConcurrentChange(error, database, current)) throw error;
    }
    await database[SCOPE].context.pause(FIRST_PAUSE_MS * 1.5 ** attempt);
  }
}

export function withMember(config: ReplicaSetConfig, member: MemberConfig): ReplicaSetConfig {
  const _id = member._id ?? Math.max(...config.members.map(({ _id }) => Number(_id))) + 1;
  return { ...config, members: [...config.members, { ...member, _id }] };
}

export function withoutMember(config: ReplicaSetConfig, host: string): ReplicaSetConfig {
  const members = config.members.filter((member) => member.host !== host);
  if (members.length < config.members.length) return { ...config, members };
  throw new MongoshInvalidInputError(
    `${JSON.stringify(host)} is no member of the replica set. Its members are ${
      members.map(({ host }) => host).join(", ")
    }`,
  );
}

/** Gives a member a vote in one change, and its priority in a second, as a set with an arbiter demands. */
export async function reconfigureInTwoSteps(
  database: Database,
  index: number,
  config: ReplicaSetConfig,
  options?: Document,
): Promise<Document> {
  const member = config.members?.[index];
  if (member === undefined) throw new MongoshInvalidInputError(`The new configuration has no member at index ${index}`);
  if (Number(member.votes) !== 1) {
    throw new MongoshInvalidInputError(`The member at index ${index} needs { votes: 1 } in the new configuration`);
  }
  const before = (await currentConfig(database)).members.find(({ _id }) => Number(_id) === Number(member._id));
  if (before?.votes) {
    throw new MongoshInvalidInputError(`The member at index ${index} has a vote already. Use rs.reconfig()`);
  }
  const voting = { ...config, members: config.members.with(index, { ...member, priority: 0 }) };
  const reply = await reconfigure(database, () => voting, options);
  if (Number(member.priority ?? 1) === 0) return reply;
  try {
    return await reconfigure(database, () => config, options);
  } catch (error) {
    database[SCOPE].context.warn(
      `${member.host} has its vote, but still priority 0. To finish, pass the configuration to rs.reconfig()`,
    );
    throw error;
  }
}
