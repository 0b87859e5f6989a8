// The few commands that dmsh itself sends to the local server.
import type { MongoClient } from "mongodb";
import { type StartContext, waitUntil } from "./waiting.ts";
import { MEMBER, REPLICA_SET } from "./mongod-process.ts";
import { accepts, type Address } from "./socket.ts";
import type { FeatureState } from "./upgrades.ts";

const ELECTION_LIMIT_MS = 60_000;
const ANSWER_LIMIT_MS = 10_000;

async function clientFor({ uri }: Address): Promise<MongoClient> {
  const { MongoClient } = await import("mongodb");
  return new MongoClient(uri, { appName: "dmsh --local", serverSelectionTimeoutMS: 2000 });
}

/** Waits until the server takes writes, and makes it a replica set if it is new. `assertAlive` throws if it ends. */
export async function awaitPrimary(
  address: Address,
  assertAlive: () => Promise<void>,
  context: StartContext,
): Promise<void> {
  await using client = await clientFor(address);
  const admin = client.db("admin");
  const listens = () => assertAlive().then(() => accepts(address));
  // No limit: recovery after a crash takes as long as the data needs.
  await waitUntil(listens, { what: "the local server to open its data" }, context);

  let obstacle: unknown;
  const isPrimary = async () => {
    await assertAlive();
    try {
      const hello = await admin.command({ hello: 1 });
      if (hello.setName === undefined) {
        await admin.command({ replSetInitiate: { _id: REPLICA_SET, members: [{ _id: 0, host: MEMBER }] } });
      }
      obstacle = undefined;
      return hello.isWritablePrimary === true;
    } catch (error) {
      // A server that is still reading its configuration refuses a new one.
      obstacle = error;
      return false;
    }
  };
  if (await waitUntil(isPrimary, { what: "the local server to take writes", limitMs: ELECTION_LIMIT_MS }, context)) {
    return;
  }
  // The user may have changed the replica set, and needs a prompt to change it back.
  context.report(`The local server takes no writes${obstacle ? ` (${obstacle})` : ""}. rs.status() may tell why.`);
}

/** The running server's feature compatibility version, if it answers. */
export async function askFeatureState(address: Address): Promise<FeatureState | undefined> {
  await using client = await clientFor(address);
  const question = { getParameter: 1, featureCompatibilityVersion: 1 };
  const signal = AbortSignal.timeout(ANSWER_LIMIT_MS);
  return (await client.db("admin").command(question, { signal }).catch(() => undefined))?.featureCompatibilityVersion;
}

/** Asks the server for a clean stop, and does not wait for it. */
export async function requestShutdown(address: Address): Promise<void> {
  if (!await accepts(address)) return;
  await using client = await clientFor(address);
  // It answers by closing the connection.
  const signal = AbortSignal.timeout(ANSWER_LIMIT_MS);
  await client.db("admin").command({ shutdown: 1, force: true, timeoutSecs: 0 }, { signal }).catch(() => {});
}
