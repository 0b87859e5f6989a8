import { createServer } from "node:http";
import process from "node:process";

/** How the browser is sent off, and how its return is recognized. */
export interface BrowserSignIn {
  redirectUri: string;
  state: string;
  /** A command line, to which the page's address is added; `false` only shows the address. */
  browser?: string;
  signal: AbortSignal;
}

/** Opens a sign-in page, and gives the address that the provider sends the browser back to. */
export async function visitInBrowser(page: URL, { redirectUri, state, browser, signal }: BrowserSignIn): Promise<URL> {
  const expected = new URL(redirectUri);
  const { promise, resolve, reject } = Promise.withResolvers<URL>();
  const server = createServer((request, response) => {
    const url = URL.parse(request.url ?? "", expected);
    const isAnswer = url?.pathname === expected.pathname && url.searchParams.get("state") === state;
    response.writeHead(isAnswer ? 200 : 404, { "content-type": "text/plain", "connection": "close" });
    response.end(isAnswer ? "You can close this page, and go back to dmsh.\n" : "", () => isAnswer && resolve(url));
  });
  const abort = (): void => reject(signal.reason);
  signal.addEventListener("abort", abort);
  const host = expected.hostname === "localhost" ? "127.0.0.1" : expected.hostname.replace(/[[\]]/g, "");
  server.on("error", reject).listen(Number(expected.port || 80), host, () => {
    console.error(`To sign in, use this page: ${page}`);
    if (browser !== "false") launch(page.href, browser).catch(reject);
  });
  try {
    return await promise;
  } finally {
    signal.removeEventListener("abort", abort);
    server.close();
    server.closeAllConnections();
  }
}

async function launch(page: string, browser: string | undefined): Promise<void> {
  // The address comes from the provider, so it is only ever an argument, never part of a shell's command.
  const [program, ...args] = Deno.build.os === "windows"
    ? browser ? [browser] : ["rundll32", "url.dll,FileProtocolHandler"]
    : ["sh", "-c", `${browser ?? (Deno.build.os === "darwin" ? "open" : "xdg-open")} "$1"`, "sh"];
  const child = new Deno.Command(program, {
    args: [...args, page],
    // Use the environment from start-up: a script that changed PATH could otherwise choose the program.
    clearEnv: true,
    env: { ...process.env as Record<string, string> },
    stdin: "null",
    stdout: "null",
    stderr: "null",
  }).spawn();
  child.unref();
  if (!(await child.status).success) throw new Error("the browser did not start");
}
