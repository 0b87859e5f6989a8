// What of an input may be stored.
import { redact, shouldRedactCommand } from "mongodb-redact";
import { secretsOf } from "../../api/connecting/secrets.ts";
import type { AllSettings } from "../../shell/config/options.ts";

const MASK = "<redacted>";
const URI = /mongodb(?:\+srv)?:\/\/(?:[^\s@]*@)?[^\s"'`]*/gi;
/** A line with a quote missing, or with curly ones, fails to run but is stored like any other. */
const STRING = String.raw`"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|\x60(?:[^\x60\\]|\\.)*\x60?|[“‘][^”’]*[”’]?`;
const SECRET_NAME = "(?:pwd|\\bpass|passw(?:or)?d|passphrase|secret|token|(?:secret|access|private|api)_?key)";
/** Such as `pwd: "…"` and `const adminPassword = "…"`. */
const SECRET_VALUE = new RegExp(String.raw`(${SECRET_NAME}["'”’]?\]?\s*[:=]\s*)(?:${STRING})`, "gis");
/** The master key of the local key provider. */
const LOCAL_KEY = new RegExp(String.raw`(\blocal["']?\s*:\s*\{\s*["']?key["']?\s*:[^"'\x60}]*)(?:${STRING})`, "gs");

function maskedUri(uri: string): string {
  return secretsOf(uri).reduce((text, secret) => {
    return [":", "=", "%3A"].reduce((text, mark) => text.replaceAll(mark + secret, mark + MASK), text);
  }, uri);
}

/** Undefined if none of it may be. */
export function masked(entry: string, mode: AllSettings["redactHistory"]): string | undefined {
  if (mode === "keep") return entry;
  if (shouldRedactCommand(entry)) return undefined;
  const text = entry.replace(URI, maskedUri).replace(SECRET_VALUE, `$1"${MASK}"`).replace(LOCAL_KEY, `$1"${MASK}"`);
  return mode === "remove-redact" ? redact(text) : text;
}
