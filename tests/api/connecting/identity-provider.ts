// A loopback mock for an OpenID Connect provider, whose user agrees to everything.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";

const encoded = (value: object) => Buffer.from(JSON.stringify(value)).toString("base64url");

export function startIdentityProvider() {
  /** The parameters of each request for a sign-in page, and the grant type of each request for tokens. */
  const pages: Record<string, string>[] = [], grants: string[] = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const url = new URL(request.url);
    const form = new URLSearchParams(await request.text());
    if (url.pathname === "/authorize") {
      pages.push(Object.fromEntries(url.searchParams));
      const { redirect_uri, state } = pages.at(-1)!;
      return Response.redirect(`${redirect_uri}?${new URLSearchParams({ code: "code", state })}`);
    }
    if (url.pathname === "/device") {
      return Response.json({
        device_code: "d",
        user_code: "WXYZ",
        verification_uri: `${issuer}/code`,
        expires_in: 60,
        interval: 0.01,
      });
    }
    if (url.pathname === "/token") return tokensFor(form);
    return Response.json({
      issuer,
      authorization_endpoint: `${issuer}/authorize`,
      device_authorization_endpoint: `${issuer}/device`,
      token_endpoint: `${issuer}/token`,
    });
  });
  const issuer = `http://127.0.0.1:${server.addr.port}`;

  function tokensFor(form: URLSearchParams): Response {
    const grant = form.get("grant_type")!.split(":").at(-1)!;
    grants.push(grant);
    const page = grant === "authorization_code" ? pages.at(-1) : undefined;
    const challenge = createHash("sha256").update(form.get("code_verifier") ?? "").digest("base64url");
    if (page && page.code_challenge !== challenge) return Response.json({ error: "invalid_grant" }, { status: 400 });
    const now = Math.floor(Date.now() / 1000);
    const claims = { iss: issuer, sub: "ann", aud: "shell", iat: now, exp: now + 60, nonce: page?.nonce };
    const id_token = `${encoded({ alg: "RS256" })}.${encoded(claims)}.unsigned`;
    return Response.json({
      token_type: "Bearer",
      access_token: `by-${grant}`,
      id_token,
      refresh_token: "again",
      expires_in: 60,
    });
  }

  return { issuer, pages, grants, [Symbol.asyncDispose]: () => server.shutdown() };
}
