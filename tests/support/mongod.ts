// Throwaway servers on loopback ports.
import { mongodPath, mongosPath, serverAtLeast } from "./mongod-path.ts";
import { scratchFolder } from "./scratch.ts";
import { waitFor } from "./wait.ts";

export { mongodPath, serverAtLeast };

export interface MongodOptions {
  /** More flags for mongod. One that is also a default, such as `--bind_ip`, replaces the default. */
  flags?: string[];
  /** Makes it the primary of a one-member replica set, of this name or else `rs0`. */
  replicaSet?: boolean | string;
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
/** Two servers may both bind a port. The second to listen on it then aborts, with this in its log. */
const LISTEN_FAILED = /"id":31339\b/;

export function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Starts a server beside a watchdog, whose stdin closes if the test process dies: it then clears up. */
function spawnWatched(program: string, args: string[], folder: string) {
  const child = new Deno.Command(program, { args, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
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
  const routes = given("--configdb");
  const defaults = [
    ["--logpath", `${folder}/mongod.log`],
    ["--port", `${port}`],
    ["--bind_ip", "127.0.0.1"],
    ["--nounixsocket"],
    ...routes ? [] : [["--dbpath", folder], ["--wiredTigerCacheSizeGB", "0.25"]],
    ...given("--replSet") ? [["--oplogSize", "50"]] : [],
  ].filter(([name]) => !given(name));
  const parameters = [
    ["enableTestCommands", "1"],
    ["diagnosticDataCollectionEnabled", "false"],
    // Or endless JavaScript would end after a minute, just as if it had been killed.
    ["internalQueryJavaScriptFnTimeoutMillis", "3600000"],
    [routes ? "mongosShutdownTimeoutMillisForSignaledShutdown" : "shutdownTimeoutMillisForSignaledShutdown", "0"],
  ].filter(([name]) => !given(name)).map(([name, value]) => `--setParameter=${name}=${value}`);
  return [...defaults.flat(), ...parameters, ...flags];
}

async function startProcess(program: string, flags: string[]): Promise<TestMongod> {
  const folder = await scratchFolder();
  const log = () => Deno.readTextFile(folder.join("mongod.log")).catch(() => "");
  let port = freePort();
  let process: ReturnType<typeof spawnWatched> | undefined;

  async function launch(onPortTaken: () => void) {
    for (let tries = 1;; tries++) {
      await Deno.remove(folder.join("mongod.log")).catch(() => {});
      const started = process = spawnWatched(program, argumentsFor(folder.path, port, flags), folder.path);
      // The log, not the port: what answers there may be another test's server.
      const listens = async () => (await log()).includes("Waiting for connections");
      await waitFor("mongod to start", async () => started.exit !== undefined || await listens());
      if (started.exit === undefined) return;
      const wasTaken = started.exit === EXIT_PORT_TAKEN || LISTEN_FAILED.test(await log());
      if (!wasTaken || tries === 5) {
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

/** Runs a command on the server's `admin` database, with the driver alone. */
export async function adminCommand(server: TestMongod, body: Record<string, unknown>) {
  const { MongoClient } = await import("mongodb");
  await using client = new MongoClient(server.uri(), { directConnection: true });
  return await client.db("admin").command(body);
}

/** Makes the server the primary of a set of its own. */
async function initiate(server: TestMongod, name: string): Promise<void> {
  const members = [{ _id: 0, host: server.host, priority: 2 }];
  await adminCommand(server, { replSetInitiate: { _id: name, members, settings: { heartbeatIntervalMillis: 500 } } });
  await waitFor("a primary", async () => (await adminCommand(server, { hello: 1 })).isWritablePrimary);
}

/** Starts a real mongod, with test commands (fail points) enabled. It never outlives the test process. */
export async function startMongod({ flags = [], replicaSet = false }: MongodOptions = {}): Promise<TestMongod> {
  if (!replicaSet) return await startProcess(await mongodPath(), flags);
  const name = replicaSet === true ? REPLICA_SET : replicaSet;
  const server = await startProcess(await mongodPath(), ["--replSet", name, ...flags]);
  return await disposedOnFailure(server, () => initiate(server, name));
}

/** Starts a real mongos for the config server at `configdb`. It never outlives the test process. */
export async function startMongos(configdb: string, flags: string[] = []): Promise<TestMongod> {
  const program = await mongosPath();
  if (program === undefined) throw new Error("There is no mongos beside the tests' mongod");
  return await startProcess(program, ["--configdb", configdb, ...flags]);
}
