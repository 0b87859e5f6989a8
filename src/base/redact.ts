/** Shorter ones would blank out ordinary words, and so give themselves away. */
const SHORTEST_SECRET = 4;

/** The text with a marker in the place of each of these secrets. */
export function redactSecrets(text: string, secrets: Iterable<string>): string {
  // One may hold another, and nothing of the longer one must be left.
  const longestFirst = [...secrets].sort((one, other) => other.length - one.length);
  for (const secret of longestFirst) if (secret.length >= SHORTEST_SECRET) text = text.replaceAll(secret, "<redacted>");
  return text;
}
