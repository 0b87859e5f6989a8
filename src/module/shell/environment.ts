// Which of the caller's environment variables go where. The shell's process starts with few, since other programs can
// read those; the rest go to it by message.
import type { ShellPermissions } from "./permissions.ts";

export type Variables = Record<string, string>;

/** Variables that hold no secrets, and that the process needs for as long as it runs. Scripts can see them. */
const PLAIN =
  /^(PATH|PATHEXT|SYSTEMROOT|COMSPEC|TZ|LANG|LC_\w+|TMPDIR|TEMP|TMP|SSL_CERT_\w+|NODE_EXTRA_CA_CERTS|DENO_(CERT|TLS_CA_STORE)|KRB5\w+|DMSH_PACKAGES)$/i;

/** The user's folders. Only Deno's start-up sees them, so the shell stores no config or history there. */
const FOLDERS = /^(HOME|USERPROFILE|(LOCAL)?APPDATA|XDG_\w+)$/i;

/** How Deno finds its cache and the registries. They are taken away before any script runs. */
const FOR_LOADING = /^(DENO_(DIR|AUTH_TOKENS|V8_FLAGS)|JSR_\w*URL|NPM_CONFIG_\w+|(HTTPS?|ALL|NO)_PROXY)$/i;

export interface Environments {
  atStart: Variables;
  /** For the driver, which may take credentials from there. */
  ofHost: Variables;
  ofScripts: Variables;
}

export function splitEnvironment(all: Variables, { env, all: grantsAll = false }: ShellPermissions): Environments {
  const those = (test: (name: string) => boolean): Variables =>
    Object.fromEntries(Object.entries(all).filter(([name]) => test(name)));
  const granted = env ?? grantsAll;
  const isGranted = (name: string): boolean =>
    typeof granted === "boolean" ? granted && name !== "DMSH_PASSWORD" : granted.includes(name);
  return {
    atStart: those((name) => PLAIN.test(name) || FOLDERS.test(name) || FOR_LOADING.test(name)),
    ofHost: those((name) => !FOLDERS.test(name)),
    ofScripts: those((name) => PLAIN.test(name) || isGranted(name)),
  };
}
