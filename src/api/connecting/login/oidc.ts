// Signing in to an OpenID Connect provider as a person. Workloads name an ENVIRONMENT, which the driver serves itself.
import { Buffer } from "node:buffer";
import type { IdPInfo, OIDCCallbackFunction, OIDCResponse } from "mongodb";
import * as openid from "openid-client";
import { MongoshRuntimeError } from "../../../base/errors.ts";
import { visitInBrowser } from "./oidc-browser.ts";
import type { Target } from "../target.ts";
import { mechanismProperties, parseUri } from "../uri.ts";

/** The ways to sign in: in a browser on this machine, or with a code on any device. */
export const OIDC_FLOWS = ["auth-code", "device-auth"] as const;

/** The `--oidc…` flags and `--browser`. */
export interface SignInSettings {
  flows?: (typeof OIDC_FLOWS)[number][];
  redirectUri?: string;
  browser?: string;
  idTokenAsAccessToken?: boolean;
  noNonce?: boolean;
  dumpTokens?: string;
}

type Tokens = openid.TokenEndpointResponse;

/** The address that providers are told to expect for MongoDB's tools. */
const DEFAULT_REDIRECT_URI = "http://localhost:27097/redirect";
const EXPIRY_MARGIN_SECONDS = 300;

/** Adds a sign-in to a target that has no other source of tokens. */
export function withOidcSignIn(target: Target, settings: SignInSettings = {}): Target {
  const properties = target.options.authMechanismProperties ?? {};
  const isWorkload = properties.ENVIRONMENT || mechanismProperties(parseUri(target.uri)).has("ENVIRONMENT");
  if (isWorkload || properties.OIDC_CALLBACK || properties.OIDC_HUMAN_CALLBACK) return target;
  const authMechanismProperties = { ...properties, OIDC_HUMAN_CALLBACK: signIn(settings) };
  return { ...target, options: { ...target.options, authMechanismProperties } };
}

/** Remembers its tokens, so that further connections do not ask the user again. */
function signIn(settings: SignInSettings): OIDCCallbackFunction {
  const remembered = new Map<string, OIDCResponse & { expires: number }>();
  return async ({ idpInfo, username, refreshToken, timeoutContext: signal }) => {
    if (!idpInfo?.clientId) {
      throw new MongoshRuntimeError("The login failed: the server names no OIDC client to sign in to");
    }
    const key = JSON.stringify([idpInfo, username]);
    const last = remembered.get(key);
    // The driver passes a refresh token when the server has turned the last access token down.
    if (last && !refreshToken && last.expires > Date.now()) return last;
    refreshToken ??= last?.refreshToken;
    const provider = await discover(idpInfo);
    const refreshed = refreshToken && await openid.refreshTokenGrant(provider, refreshToken).catch(() => undefined);
    const tokens = refreshed || await askUser(provider, scopeFor(provider, idpInfo), settings, signal);
    if (settings.dumpTokens) dump(tokens, settings.dumpTokens === "include-secrets");
    const accessToken = settings.idTokenAsAccessToken ? tokens.id_token : tokens.access_token;
    if (!accessToken) throw new MongoshRuntimeError("The login failed: the OIDC provider gave no ID token");
    const response = {
      accessToken,
      refreshToken: tokens.refresh_token ?? refreshToken,
      expiresInSeconds: tokens.expires_in,
    };
    remembered.set(key, {
      ...response,
      expires: Date.now() + ((tokens.expires_in ?? 0) - EXPIRY_MARGIN_SECONDS) * 1000,
    });
    return response;
  };
}

function discover({ issuer, clientId }: IdPInfo): Promise<openid.Configuration> {
  const url = new URL(issuer);
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(url.hostname);
  return openid.discovery(url, clientId!, undefined, openid.None(), {
    execute: isLocal ? [openid.allowInsecureRequests] : [],
  });
}

function scopeFor(provider: openid.Configuration, { requestScopes = [] }: IdPInfo): string {
  const supported = provider.serverMetadata().scopes_supported;
  const usual = ["openid", "offline_access"].filter((scope) => supported?.includes(scope) ?? true);
  return [...new Set([...usual, ...requestScopes])].join(" ");
}

async function askUser(
  provider: openid.Configuration,
  scope: string,
  settings: SignInSettings,
  signal: AbortSignal,
): Promise<Tokens> {
  const { flows = ["auth-code"] } = settings;
  if (flows.includes("auth-code")) {
    try {
      return await signInWithBrowser(provider, scope, settings, signal);
    } catch (cause) {
      if (!flows.includes("device-auth") || signal.aborted) {
        const reason = (cause as { error?: string }).error ?? (cause as Error).message;
        const message = `The login failed in the browser (${reason}). Without a browser, use --oidcFlows=device-auth`;
        throw new MongoshRuntimeError(message, undefined, { cause });
      }
    }
  }
  const device = await openid.initiateDeviceAuthorization(provider, { scope });
  const shown = (text: string): string => text.replace(/\p{Cc}/gu, "");
  console.error(`To sign in, visit ${shown(device.verification_uri)} and enter the code ${shown(device.user_code)}`);
  return await openid.pollDeviceAuthorizationGrant(provider, device, undefined, { signal });
}

async function signInWithBrowser(
  provider: openid.Configuration,
  scope: string,
  { redirectUri = DEFAULT_REDIRECT_URI, browser, noNonce }: SignInSettings,
  signal: AbortSignal,
): Promise<Tokens> {
  const pkceCodeVerifier = openid.randomPKCECodeVerifier();
  const state = openid.randomState();
  const nonce = noNonce || !scope.split(" ").includes("openid") ? undefined : openid.randomNonce();
  const page = openid.buildAuthorizationUrl(provider, {
    redirect_uri: redirectUri,
    scope,
    state,
    code_challenge: await openid.calculatePKCECodeChallenge(pkceCodeVerifier),
    code_challenge_method: "S256",
    ...(nonce ? { nonce } : {}),
  });
  const answer = await visitInBrowser(page, { redirectUri, state, browser, signal });
  return await openid.authorizationCodeGrant(provider, answer, {
    pkceCodeVerifier,
    expectedState: state,
    expectedNonce: nonce,
  });
}

function dump(tokens: Tokens, withSecrets: boolean): void {
  const claimsOf = (token: string | undefined): unknown => {
    try {
      return token && JSON.parse(Buffer.from(token.split(".")[1], "base64url").toString());
    } catch {
      return "(not a JWT)";
    }
  };
  const claims = { accessToken: claimsOf(tokens.access_token), idToken: claimsOf(tokens.id_token) };
  console.error(JSON.stringify(withSecrets ? { claims, tokens } : { claims }, null, 2));
}
