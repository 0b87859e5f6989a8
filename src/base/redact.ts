/** The text with a marker in the place of each of these secrets. */
export function redactSecrets(text: string, secrets: Iterable<string>): string {
  for (const secret of secrets) text = text.replaceAll(secret, "<redacted>");
  return text;
}
