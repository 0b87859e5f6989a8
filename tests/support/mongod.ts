// Throwaway servers on loopback ports.
import { mongodPath } from "./mongod-path.ts";
import { scratchFolder } from "./scratch.ts";
import { waitFor } from "./wait.ts";

export { mongodPath };

export interface MongodOptions {
  /** More flags for mongod. One that is also a default, such as `--bind_ip`, replaces the default. */
  flags?: string[];
  /** Makes it the primary of a one-member replica set, `rs0`. */
  replicaSet?: boolean;
}

export interface TestMongod extends AsyncDisposable {
  readonly port: number;
  readonly pid: number;
  /** `127.0.0.1:PORT` */
  readonly host: string;
  /** The connection string, with no options, for the database `test` unless another is named. */
  uri(database?: string): string;
  /** Ends the server, by default as a crash would, and waits until it is gone. Its data stays. */
  kill(signal?: Deno.Signal): Promise<void>;
  /** Starts it again on the same port and data, after a clean stop if it still runs. */
  restart(): Promise<void>;
}

export const REPLICA_SET = "rs0";
const EXIT_PORT_TAKEN = 48;

export function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Starts mongod beside a watchdog, whose stdin closes if the test process dies: it then clears up. */
async function spawnWatched(args: string[], folder: string) {
  const child = new Deno.Command(await mongodPath(), { args, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
  const watchdog = new Deno.Command("sh", {
    args: ["-c", 'read _; kill -9 "$1"; sleep 1; rm -rf "$2"', "sh", `${child.pid}`, folder],
    stdin: "piped",
    stdout: "null",
    stderr: "null",
    detached: true,
  }).spawn();
  const process = {
    child,
    exit: undefined as number | undefined,
    output: "",
    ended: child.output().then(async ({ code, stdout, stderr }) => {
      watchdog.kill("SIGKILL");
      await watchdog.status;
      await watchdog.stdin.close();
      process.output = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
      process.exit = code;
    }),
  };
  return process;
}

function argumentsFor(folder: string, port: number, flags: string[]): string[] {
  const given = (name: string) => flags.some((flag) => flag === name || flag.startsWith(`${name}=`));
  const defaults = [
    ["--dbpath", folder],
    ["--logpath", `${folder}/mongod.log`],
    ["--port", `${port}`],
    ["--bind_ip", "127.0.0.1"],
    ["--nounixsocket"],
    ["--wiredTigerCacheSizeGB", "0.25"],
    ...given("--replSet") ? [["--oplogSize", "50"]] : [],
  ].filter(([name]) => !given(name));
  const parameters = [
    ["enableTestCommands", "1"],
    ["diagnosticDataCollectionEnabled", "false"],
    ["shutdownTimeoutMillisForSignaledShutdown", "0"],
  ].filter(([name]) => !given(name)).map(([name, value]) => `--setParameter=${name}=${value}`);
  return [...defaults.flat(), ...parameters, ...flags];
}

async function startProcess(flags: string[]): Promise<TestMongod> {
  const folder = await scratchFolder();
  const log = () => Deno.readTextFile(folder.join("mongod.log")).catch(() => "");
  let port = freePort();
  let process: Awaited<ReturnType<typeof spawnWatched>> | undefined;

  async function launch(onPortTaken: () => void) {
    for (let tries = 1;; tries++) {
      await Deno.remove(folder.join("mongod.log")).catch(() => {});
      const started = process = await spawnWatched(argumentsFor(folder.path, port, flags), folder.path);
      // The log, not the port: what answers there may be another test's server.
      const listens = async () => (await log()).includes("Waiting for connections");
      await waitFor("mongod to start", async () => started.exit !== undefined || await listens());
      if (started.exit === undefined) return;
      if (started.exit !== EXIT_PORT_TAKEN || tries === 5) {
        const faults = (await log()).split("\n").filter((line) => /"s":"[EF]"/.test(line));
        throw new Error(`mongod ended with code ${started.exit}:\n${started.output}${faults.join("\n")}`);
      }
      onPortTaken();
    }
  }

  const server: TestMongod = {
    get port() {
      return port;
    },
    get pid() {
      return process!.child.pid;
    },
    get host() {
      return `127.0.0.1:${port}`;
    },
    uri: (database = "test") => `mongodb://${server.host}/${database}`,
    async kill(signal = "SIGKILL") {
      try {
        process?.child.kill(signal);
      } catch { /* It has ended already. */ }
      await process?.ended;
    },
    async restart() {
      await server.kill("SIGTERM");
      await launch(() => {});
    },
    async [Symbol.asyncDispose]() {
      await server.kill();
      await folder[Symbol.asyncDispose]();
    },
  };
  return await disposedOnFailure(server, () => launch(() => port = freePort()));
}

async function disposedOnFailure<T extends AsyncDisposable>(resource: T, setUp: () => Promise<unknown>): Promise<T> {
  try {
    await setUp();
    return resource;
  } catch (error) {
    await resource[Symbol.asyncDispose]();
    throw error;
  }
}

async function command(server: TestMongod, body: Record<string, unknown>) {
  const { MongoClient } = await import("mongodb");
  await using client = new MongoClient(server.uri(), { directConnection: true });
  return await client.db("admin").command(body);
}

/** Makes the server the primary of a set of its own. */
async function initiate(server: TestMongod): Promise<void> {
  const members = [{ _id: 0, host: server.host, priority: 2 }];
  await command(server, { replSetInitiate: { _id: REPLICA_SET, members, settings: { heartbeatIntervalMillis: 500 } } });
  await waitFor("a primary", async () => (await command(server, { hello: 1 })).isWritablePrimary);
}

/** Starts a real mongod, with test commands (fail points) enabled. It never outlives the test process. */
export async function startMongod({ flags = [], replicaSet = false }: MongodOptions = {}): Promise<TestMongod> {
  if (!replicaSet) return await startProcess(flags);
  const server = await startProcess(["--replSet", REPLICA_SET, ...flags]);
  return await disposedOnFailure(server, () => initiate(server));
}
