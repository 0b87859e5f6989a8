// The topics of `show`. Help, completion, the rewriter and the reference list them from here, and the readers of
// src/api/show/readers.ts and src/sandbox/globals/show.ts are typed against them.
import { MongoshInvalidInputError } from "../base/errors.ts";
import type { ScreenStyle } from "../inspect/show/layout.ts";

/**
 * The module that lays out a topic's data, loaded at its first use. `lazyModule` needs both its URL and an import of
 * it.
 */
interface View {
  url: string;
  load(): Promise<{ draw(data: never, style: ScreenStyle): string }>;
}

export interface Topic {
  summary: string;
  /** Another word for it. */
  alias?: string;
  /**
   * What follows the topic's name. A `collection` is completed. A `query` is JavaScript, which the reader gets as
   * functions, so that nothing of it has run yet. Anything else is a word.
   */
  argument?: string;
  /** Words for completion to offer as the argument. */
  suggestions?: readonly string[];
  /** Its reader runs in the sandbox, where it can run the user's code or read a file, and needs no connection. */
  isReadInSandbox?: true;
  /** Lays the data out. Without a view, the data prints as any other value does. */
  view?: View;
  /** The `type` of its `CommandResult`, where mongosh's differs from the name that `resultTypeOf` would derive. */
  resultType?: string;
  /** Help and completion leave it out. */
  isUnlisted?: true;
}

const BANNER = {
  view: { url: import.meta.resolve("../inspect/show/banner.ts"), load: () => import("../inspect/show/banner.ts") },
  resultType: "ShowBannerResult",
};

const ENTRIES = {
  dbs: {
    summary: "the databases, with their sizes",
    alias: "databases",
    view: { url: import.meta.resolve("../inspect/show/dbs.ts"), load: () => import("../inspect/show/dbs.ts") },
    resultType: "ShowDatabasesResult",
  },
  collections: {
    summary: "the collections and views of this database",
    alias: "tables",
    view: {
      url: import.meta.resolve("../inspect/show/collections.ts"),
      load: () => import("../inspect/show/collections.ts"),
    },
  },
  users: { summary: "the users of this database" },
  roles: { summary: "the roles of this database, built-in ones too" },
  profile: {
    summary: "the last operations that the profiler recorded",
    view: { url: import.meta.resolve("../inspect/show/profile.ts"), load: () => import("../inspect/show/profile.ts") },
  },
  logs: { summary: "the names of the server's logs" },
  log: { summary: "the end of one of those logs", argument: "name", suggestions: ["global", "startupWarnings"] },
  startupWarnings: { summary: "what the server warned of when it started", ...BANNER },
  automationNotices: { summary: "the service that manages the server", isUnlisted: true, ...BANNER },
  nonGenuineMongoDBCheck: { summary: "whether the server only imitates MongoDB", isUnlisted: true, ...BANNER },
  plan: {
    summary: "how the server runs a query, as a tree",
    argument: "query",
    isReadInSandbox: true,
    view: { url: import.meta.resolve("../inspect/show/plan.ts"), load: () => import("../inspect/show/plan.ts") },
  },
  schema: {
    summary: "the fields in a sample, their types and how often they occur",
    argument: "collection",
    view: { url: import.meta.resolve("../inspect/show/schema.ts"), load: () => import("../inspect/show/schema.ts") },
  },
  latency: {
    summary: "how long reads, writes and commands have taken",
    argument: "collection",
    view: { url: import.meta.resolve("../inspect/show/latency.ts"), load: () => import("../inspect/show/latency.ts") },
  },
  ops: {
    summary: "the running operations, longest first",
    view: { url: import.meta.resolve("../inspect/show/ops.ts"), load: () => import("../inspect/show/ops.ts") },
  },
} as const satisfies Record<string, Topic>;

type Entries = typeof ENTRIES;

export type TopicName = keyof Entries;

export type SandboxTopic = {
  [Name in TopicName]: Entries[Name] extends { isReadInSandbox: true } ? Name : never;
}[TopicName];

/** What a topic's reader must give: whatever its view draws. */
export type DataOf<Name extends TopicName> = Entries[Name] extends
  { view: { load(): Promise<{ draw(data: infer Data, style: ScreenStyle): string }> } } ? Data
  : unknown;

export const TOPICS: Record<TopicName, Topic> = ENTRIES;

const NAMES = Object.keys(TOPICS) as TopicName[];

function wordsFor(name: TopicName): string[] {
  const { alias } = TOPICS[name];
  return alias ? [name, alias] : [name];
}

/** The topic that a word after `show` stands for, if any. */
export function findTopic(word: unknown): TopicName | undefined {
  return NAMES.find((name) => wordsFor(name).includes(word as string));
}

export function requireTopic(word: unknown): TopicName {
  const name = findTopic(word);
  if (name !== undefined) return name;
  const fault = word === undefined ? "show needs a topic" : `${JSON.stringify(word)} is not a topic of show`;
  throw new MongoshInvalidInputError(`${fault}. The topics are: ${NAMES.flatMap(wordsFor).join(", ")}`);
}

/** The `type` of the `CommandResult` that `show` returns, as in `ShowOpsResult`. */
export function resultTypeOf(name: TopicName): string {
  const { resultType, view } = TOPICS[name];
  return resultType ?? (view ? `Show${name[0].toUpperCase()}${name.slice(1)}Result` : "ShowResult");
}

/** A pattern for the words of the topics that take a query. */
export const QUERY_TOPICS: string = NAMES.filter((name) => TOPICS[name].argument === "query").flatMap(wordsFor).join(
  "|",
);

/** The summaries of the listed topics, by how each is written, as in `schema <collection>`. */
export const TOPIC_HELP: Record<string, string> = Object.fromEntries(NAMES.flatMap((name) => {
  const { summary, argument, isUnlisted } = TOPICS[name];
  return (isUnlisted ? [] : wordsFor(name)).map((word) => [
    argument ? `${word} <${argument}>` : word,
    word === name ? summary : `the same as ${name}`,
  ]);
}));
