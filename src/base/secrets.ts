// What a secret looks like, in a URI and in code, for all that keeps secrets out of history, logs and errors.
// It works on the text alone: a URI that does not parse holds a password too, and the command line is read before the
// URI library is loaded.

export const MASK = "<redacted>";

/** Shorter ones would blank out ordinary words, and so give themselves away. */
const SHORTEST_SECRET = 4;

/** A password may hold a quote, so a quote ends the URI only after the `@`, or where it plainly closes a string. */
export const URI_IN_TEXT: RegExp = /mongodb(?:\+srv)?:\/\/(?:(?:(?!["'`][),;])[^\s@])*@)?[^\s"'`]*/gi;
const SECRET_OPTIONS = ["tlscertificatekeyfilepassword", "passphrase", "proxypassword", "key", "pfx"];
const SECRET_PROPERTY = /^AWS_SESSION_TOKEN:/i;

/** The words in the name of a variable or a field that holds a secret. */
const SECRET_WORD = String
  .raw`pwd|\bpass(?![a-z])|passw(?:or)?d|passphrase|secret|token|(?:access|private|api|secret)_?key`;
/** `passwords` and `oldTokenList` are such names, and `tokenType` and `secretary` are not. */
const SECRET_NAME = String.raw`passw(?:or)?d\w*|(?:${SECRET_WORD})s?(?:_?(?:\d+|list|array|map|value|by\w+))?`;
/** A master key is a secret when it is bytes. As an object, it names a key that a cloud keeps. */
const KEY_NAME = String.raw`(?:master|local)_?key|key_?material`;
/** The end of a name, and then `:`, an assignment or a comparison. */
const IS = String.raw`["'”’]?\]?\s*(?::|[+|?&!]*=+(?![=>]))\s*`;

/** Code up to the start of a value whose strings are secrets. */
export const SECRET_LABEL: RegExp = new RegExp(
  [
    String.raw`(?:${SECRET_NAME})(?:${IS}|\s+of\s+|\.(?:push|unshift|add|set|concat)(?=\())`,
    // An item of a list of them.
    String.raw`(?:${SECRET_WORD})s(?:\[[^\]]*|\.\w+)${IS}`,
    String.raw`(?:${KEY_NAME})s?\d*${IS}(?![\s{])`,
    // The key of a local key provider, which may have a name, as "local:next" does.
    String.raw`\blocal(?::[\w-]+)?(?:${IS}\{[^{}]*?\b|["']?\]?(?:\.|\[["']))key${IS}`,
    // Such a key anywhere else: 96 bytes in base64.
    String.raw`key\w*${IS}(?=[^"'\x60,}]*(?:,\s*)?["'\x60][\w+/]{128}["'\x60])`,
  ].join("|"),
  "gi",
);

const NEAR_SECRET = new RegExp(
  String
    .raw`${SECRET_WORD}|${KEY_NAME}|passw|credential|kms|\blocal\b.*\bkey\b|auth\b|User\b|connect\b|Mongo\b|mongodb(\+srv)?:`,
  "i",
);

/** Whether any string or comment in this code could be a secret. It errs on the side of yes. */
export function mayHoldSecret(code: string): boolean {
  return NEAR_SECRET.test(code);
}

/** The text with a marker in the place of each of these secrets. */
export function redactSecrets(text: string, secrets: Iterable<string>): string {
  // One may hold another, and nothing of the longer one must be left.
  const longestFirst = [...secrets].sort((one, other) => other.length - one.length);
  for (const secret of longestFirst) if (secret.length >= SHORTEST_SECRET) text = text.replaceAll(secret, MASK);
  return text;
}

/** The same for each secret of each URI in the text, however short. */
export function maskUris(text: string): string {
  return text.replace(
    URI_IN_TEXT,
    (uri) =>
      secretsOf(uri).flatMap((secret) => [":", "=", "%3A"].map((mark) => [mark, secret]))
        .reduce((masked, [mark, secret]) => masked.replaceAll(mark + secret, mark + MASK), uri),
  );
}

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
