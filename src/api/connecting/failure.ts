// Which step of connecting failed, and what to try.
import { MongoServerError, MongoServerSelectionError, type TopologyDescription } from "mongodb";
import type { ConnectionString } from "mongodb-connection-string-url";
import { decoded, redactSecrets, secretsOf } from "../../base/secrets.ts";
import type { Target } from "./target.ts";
import { authSourceOf, mechanismOf, optionOf, parseUri } from "./uri.ts";

interface Fault {
  /** Matched against the error's code and message. */
  pattern: RegExp;
  /** Whether trying again for a few seconds is pointless. */
  isPermanent?: boolean;
  advice: string;
}

const WRONG_NAME = /ERR_TLS_CERT_ALTNAME_INVALID/;

const FAULTS: Fault[] = [
  {
    pattern: /Requires net access/,
    isPermanent: true,
    advice: "Deno did not allow the connection. A replica set needs --allow-net for each of its members.",
  },
  {
    pattern: /query(Srv|Txt)|No addresses found/,
    advice: "The DNS lookup of the mongodb+srv name failed. Check its spelling; if your network blocks SRV lookups, " +
      "list the hosts in a mongodb:// URI.",
  },
  {
    pattern: /Socks5|Proxy connection/i,
    isPermanent: true,
    advice: "The SOCKS5 proxy did not make the TCP connection. Check proxyUsername and proxyPassword, and that the " +
      "proxy can reach the server.",
  },
  {
    pattern: /ENOTFOUND|EAI_\w+/,
    isPermanent: true,
    advice: "The DNS lookup failed. Check the host's spelling, and that you are on the network or VPN that knows it.",
  },
  {
    pattern: /ECONNREFUSED|connect ENOENT/,
    isPermanent: true,
    advice: "The TCP connection was refused: nothing listens there. Check the address, and that the server runs " +
      "(dmsh --local starts a private one).",
  },
  {
    pattern: /E(NET|HOST)UNREACH|EADDRNOTAVAIL|connect (EACCES|EINVAL|EPERM)/,
    isPermanent: true,
    advice: "The TCP connection cannot be made from here. Check the address, your network or VPN, and your rights.",
  },
  {
    pattern: WRONG_NAME,
    isPermanent: true,
    advice: "TLS failed: the server's certificate is for another name. Connect by a name that it lists, or accept " +
      "it with --tlsAllowInvalidHostnames.",
  },
  {
    pattern: /CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/,
    isPermanent: true,
    advice: "TLS failed: the server's certificate is not valid today. Renew it, or check this machine's clock.",
  },
  {
    pattern: /CERT_REVOKED|_CRL|CRL_/,
    isPermanent: true,
    advice: "TLS failed: --tlsCRLFile does not clear the server's certificate. Renew the certificate or the list.",
  },
  {
    pattern: /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_SIGNATURE|invalid peer certificate/,
    isPermanent: true,
    advice: "TLS failed: the server's certificate is not trusted. Give its authority's certificate to --tlsCAFile.",
  },
  {
    pattern: /not valid for OIDC/,
    advice:
      "The login was not tried, since it would hand this host your token. If you trust it, add --oidcTrustedEndpoint.",
  },
  {
    pattern: /before secure TLS|ERR_SSL|\balert\b/i,
    advice: "The TLS handshake failed. If the server does not use TLS, leave out --tls; if it does, check your " +
      "client certificate and --tlsDisabledProtocols.",
  },
];

function faultOf(error: Error): Fault | undefined {
  const codes = [error, error.cause].map((part) => (part as { code?: unknown } | undefined)?.code);
  return FAULTS.find(({ pattern }) => pattern.test(`${codes.join(" ")} ${error.message}`));
}

/** The error to give up with, once every server has failed in a way that waiting will not cure. */
export function permanentError(topology: TopologyDescription): Error | undefined {
  const errors = [...topology.servers.values()].map(({ error }) => error);
  if (errors.length === 0 || !errors.every((error) => error && faultOf(error)?.isPermanent)) return undefined;
  const error = errors[0]!;
  // mongosh reports this fault as a MongoServerSelectionError, and scripts may match on that.
  if (faultOf(error)!.pattern === WRONG_NAME) return new MongoServerSelectionError(error.message, topology);
  topologies.set(error, topology);
  return error;
}

const topologies = new WeakMap<Error, TopologyDescription>();

/** Adds advice to an error from connecting, and takes secrets out of it. Its name and code stay. */
export function withAdvice(error: unknown, target: Target): unknown {
  if (!(error instanceof Error) || error instanceof DOMException) return error;
  const original = error.message;
  const safe = redactSecrets(original, secretsOf(target.uri));
  const advice = adviceFor(error, target);
  const stack = error.stack;
  error.message = advice ? `${safe.trimEnd()}\n${advice}` : safe;
  error.stack = stack?.replace(original, () => error.message);
  if (error instanceof MongoServerError && safe !== original) error.errorResponse.errmsg = safe;
  return error;
}

function adviceFor(error: Error, target: Target): string | undefined {
  const url = parseUri(target.uri);
  if (error instanceof MongoServerError) return loginAdvice(error, url);
  const topology = error instanceof MongoServerSelectionError ? error.reason : topologies.get(error);
  const servers = [...topology?.servers.values() ?? []];
  const cause = servers.find((server) => server.error)?.error ?? error;
  const advice = faultOf(cause)?.advice;
  const isSeed = (address: string): boolean =>
    url.hosts.some((host) => address.startsWith(decoded(host).toLowerCase()));
  if (advice && !url.isSRV && topology?.setName && !servers.some(({ address }) => isSeed(address.toLowerCase()))) {
    return `${advice} The replica set itself gave this address: directConnection=true keeps to the one you named.`;
  }
  if (advice || topology === undefined) return advice;
  if (/closed|ECONNRESET|EPIPE/.test(cause.message)) {
    const usesTls = String(optionOf(url, target.options, "tls") ?? optionOf(url, target.options, "ssl") ?? url.isSRV);
    return usesTls === "true"
      ? "The server hung up during TLS. It may want a client certificate that it trusts: see --tlsCertificateKeyFile."
      : "The server took the TCP connection, then hung up. It may require TLS: try --tls.";
  }
  if (servers.length === 0 || servers.some(({ type }) => type !== "Unknown")) {
    return "The servers answered, but none is the primary of the replica set asked for. Check replicaSet, or use " +
      "directConnection=true to reach one member.";
  }
  return "There was no answer over TCP. Check the address, firewalls and, on Atlas, the IP access list.";
}

function loginAdvice({ code }: MongoServerError, url: ConnectionString): string | undefined {
  const [AUTHENTICATION_FAILED, USER_NOT_FOUND, MECHANISM_UNAVAILABLE, ATLAS_ERROR] = [18, 11, 334, 8000];
  if (code === MECHANISM_UNAVAILABLE) return "The login failed: check --authenticationMechanism.";
  if (code !== AUTHENTICATION_FAILED && code !== USER_NOT_FOUND && code !== ATLAS_ERROR) return undefined;
  if (mechanismOf(url) === "MONGODB-X509") {
    return "The login failed: the subject of --tlsCertificateKeyFile must be a user in the $external database.";
  }
  const fromDns = url.isSRV && !url.searchParams.has("authSource") ? "the authSource that DNS gives, or else " : "";
  return `The login failed. Check the user and password, and that the user is defined in ${fromDns}"${
    authSourceOf(url)
  }" ` +
    "(--authenticationDatabase names another database).";
}
