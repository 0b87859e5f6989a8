// Works on the text alone: a URI that does not parse holds a password too, and the command line is read before the
// URI library is loaded.

const SECRET_OPTIONS = ["tlscertificatekeyfilepassword", "passphrase", "proxypassword", "key", "pfx"];
const SECRET_PROPERTY = /^AWS_SESSION_TOKEN:/i;

/** The URI with its user name, but without the password or any secret option. */
export function withoutSecrets(uri: string): string {
  return separate(uri).open;
}

/** The secrets in a URI, both as written and decoded. */
export function secretsOf(uri: string): string[] {
  return [...new Set(separate(uri).secrets.flatMap((secret) => [secret, decoded(secret)]))].filter(Boolean);
}

/** Undoes percent-encoding, where it is valid. */
export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function separate(uri: string): { open: string; secrets: string[] } {
  const secrets: string[] = [];
  const scheme = /^[\w+]+:\/\//.exec(uri)?.[0] ?? "";
  const rest = uri.slice(scheme.length);
  const loginEnd = endOfLogin(rest);
  const [user, password] = splitAt(rest.slice(0, Math.max(loginEnd, 0)), ":");
  if (password !== undefined) secrets.push(password);
  const [place, query] = splitAt(rest.slice(loginEnd + 1), "?");
  const options = query?.split("&").flatMap((option) => openPartOf(option, secrets)) ?? [];
  const open = scheme + (loginEnd < 0 ? "" : `${user}@`) + place + (options.length > 0 ? `?${options.join("&")}` : "");
  return { open, secrets };
}

/** The position of the `@` before the hosts. A password may hold a raw `@`, and so may an option's value. */
function endOfLogin(text: string): number {
  const options = /^(?:[^@]*@[^?]*|[^:@?]*|[^@?]*:\d+(?:\/[^@?]*)?)\?(?=\w+=)/.exec(text);
  return text.lastIndexOf("@", options ? options[0].length : Infinity);
}

function openPartOf(option: string, secrets: string[]): string[] {
  const [name, value = ""] = splitAt(option, "=");
  const key = decoded(name).toLowerCase();
  if (SECRET_OPTIONS.includes(key)) {
    secrets.push(value);
    return [];
  }
  if (key !== "authmechanismproperties") return [option];
  const open = value.split(/,|%2C/i).filter((property) => {
    if (!SECRET_PROPERTY.test(decoded(property).replace(/%3A/i, ":"))) return true;
    secrets.push(property.replace(/^.*?(:|%3A)/i, ""));
    return false;
  });
  if (open.length === value.split(/,|%2C/i).length) return [option];
  return open.length > 0 ? [`${name}=${open.join("%2C")}`] : [];
}

function splitAt(text: string, mark: string): [string, string?] {
  const at = text.indexOf(mark);
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1)];
}
