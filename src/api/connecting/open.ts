import { MongoClient, type MongoClientOptions, type TopologyDescriptionChangedEvent } from "mongodb";
import { createWarn } from "../../base/warnings.ts";
import { followTopology } from "../connection/topology.ts";
import { permanentError, withAdvice } from "./failure.ts";
import { APP_NAME, type Target } from "./target.ts";
import { fullMechanism, optionOf, parseUri } from "./uri.ts";

/** Connects and logs in. A failure says which step was at fault and what to try, and never holds a password. */
export async function openClient(
  target: Target,
  signal?: AbortSignal,
  warn: (message: string) => void = createWarn(console.warn),
): Promise<MongoClient> {
  const url = parseUri(target.uri);
  try {
    const { uri, options } = await prepared(target, warn);
    const defaults: MongoClientOptions = {};
    if (!url.searchParams.has("appName")) defaults.appName = APP_NAME;
    // With no failover to notice, streaming the server's state would only cost a request and a third connection.
    if (url.searchParams.get("directConnection") === "true" && !url.searchParams.has("serverMonitoringMode")) {
      defaults.serverMonitoringMode = "poll";
    }
    return await connect(new MongoClient(uri, { ...defaults, ...options }), signal);
  } catch (error) {
    throw withAdvice(error, target);
  }
}

/** Fills the gaps that the driver has on Deno. A plain connection loads nothing more. */
async function prepared(target: Target, warn: (message: string) => void): Promise<Target> {
  const url = parseUri(target.uri);
  const option = (name: string): string => String(optionOf(url, target.options, name) ?? "");
  if ((option("tls") || option("ssl") || String(url.isSRV)) === "true") {
    target = await (await import("./tls/tls.ts")).withTlsMaterial(target, warn);
  }
  const mechanism = fullMechanism(option("authMechanism"));
  if (mechanism === "MONGODB-AWS") target = (await import("./login/aws.ts")).withAwsKeys(target);
  if (mechanism === "MONGODB-OIDC") target = (await import("./login/oidc.ts")).withOidcSignIn(target);
  const packages = () => import("./optional-packages.ts");
  if (mechanism === "GSSAPI") (await packages()).supplyKerberos();
  if (option("timeoutMS")) target = withoutTimeout(target);
  if (option("proxyHost")) await (await packages()).supplySocks();
  if (option("compressors").includes("snappy")) await (await packages()).supplySnappy();
  return target;
}

/** Removes `timeoutMS`, which connection/time-limit.ts enforces. The driver would only warn that it has no effect. */
function withoutTimeout(target: Target): Target {
  const url = parseUri(target.uri);
  url.searchParams.delete("timeoutMS");
  const { timeoutMS: _, ...options } = target.options;
  return { ...target, uri: url.toString(), options };
}

/** Connects, but gives up once every server has failed for good. The driver would go on trying until its timeout. */
async function connect(client: MongoClient, signal?: AbortSignal): Promise<MongoClient> {
  signal?.throwIfAborted();
  const givenUp = Promise.withResolvers<never>();
  signal?.addEventListener("abort", () => givenUp.reject(signal.reason));
  const watch = ({ newDescription }: TopologyDescriptionChangedEvent): void => {
    const error = permanentError(newDescription);
    if (error) givenUp.reject(error);
  };
  followTopology(client);
  client.on("topologyDescriptionChanged", watch);
  try {
    return await Promise.race([client.connect(), givenUp.promise]);
  } catch (error) {
    await client.close().catch(() => {/* The first error is the one that matters. */});
    throw error;
  } finally {
    client.off("topologyDescriptionChanged", watch);
  }
}
