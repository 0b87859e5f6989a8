// Many checks of the shell's API in one process, since starting a shell costs far more than a check.
import { assert } from "./assert.ts";
import { type RunOptions, runShell } from "./process.ts";

export interface Thrown {
  name: string;
  message: string;
  code?: string | number;
  codeName?: string;
}

export interface CheckResult {
  /** What the code printed, then its value as `print` shows it, less the last line break. */
  text: string;
  error?: Thrown;
}

/** The printed text, or the fields of the error that must be thrown. */
export type Expected = string | RegExp | { [Field in keyof Thrown]?: Thrown[Field] | RegExp };

const MARK = "@@check ";
const AsyncFunction = (async () => {}).constructor;

function parses(body: string): boolean {
  try {
    AsyncFunction(body);
    return true;
  } catch {
    return false;
  }
}

/** Turns code into a function body that returns the value of its last statement, if that is an expression. */
function returningLastValue(source: string): string {
  const code = source.trim().replace(/;$/, "");
  const starts = [0, ...[...code.matchAll(/[;\n}]/g)].map(({ index }) => index + 1)];
  for (const start of starts) {
    const [before, last] = [code.slice(0, start), code.slice(start)];
    if (parses(before) && parses(`${before}\nreturn (${last}\n);`)) return `${before}\nreturn (${last}\n);`;
  }
  return code;
}

function scriptFor(code: string): string {
  const call = /\bawait\b/.test(code) ? "await (async () =>" : "(() =>";
  return `try {
    const checked = ${call} {${returningLastValue(code)}\n})();
    if (checked !== undefined) print(checked);
    print("${MARK}null");
  } catch (error) {
    const { name, message = String(error), code, codeName } = Object(error);
    print("${MARK}" + JSON.stringify({ name, message, code, codeName }));
  }`;
}

/**
 * Runs each piece of code in order, in one shell, each in a function of its own (share values through `globalThis`).
 *
 * @example
 * const { count } = await runChecks([server.uri()], { count: "db.a.insertOne({}); db.a.countDocuments()" });
 * assert.equal(count.text, "1");
 */
export async function runChecks<Label extends string>(
  args: string[],
  checks: Record<Label, string>,
  options: RunOptions = {},
): Promise<Record<Label, CheckResult>> {
  const entries = Object.entries<string>(checks);
  for (const [label, code] of entries) assert.ok(parses(returningLastValue(code)), `Syntax error in "${label}"`);
  const files = { ...options.files, "checks.js": entries.map(([, code]) => scriptFor(code)).join("\n") };
  const { stdout, stderr, exit } = await runShell([...args, "--quiet", "--file", "checks.js"], { ...options, files });
  const parts = stdout.split(new RegExp(`${MARK}(.*)\n`));
  const finished = (parts.length - 1) / 2;
  if (exit !== 0 || finished !== entries.length) {
    throw new Error(`The shell exited with ${exit} at "${entries[finished]?.[0] ?? "the end"}":\n${stderr}`);
  }
  return Object.fromEntries(entries.map(([label], index) => {
    const text = parts[2 * index].replace(/\n$/, "");
    const error = JSON.parse(parts[2 * index + 1]);
    return [label, error ? { text, error } : { text }];
  })) as Record<Label, CheckResult>;
}

export function assertResult({ text, error }: CheckResult, expected: Expected): void {
  if (typeof expected === "string" || expected instanceof RegExp) {
    assert.equal(error, undefined);
    return typeof expected === "string" ? assert.equal(text, expected) : assert.match(text, expected);
  }
  assert.ok(error, `Expected an error, but it printed: ${text}`);
  for (const [field, value] of Object.entries(expected)) {
    const actual = error[field as keyof Thrown];
    const holds = value instanceof RegExp ? value.test(`${actual}`) : actual === value;
    assert.ok(holds, `Expected the ${field} ${value}, but it threw ${JSON.stringify(error)}`);
  }
}

/**
 * Runs checks in one shell, and reports each as a step of the test.
 *
 * @example
 * await assertChecks(t, [server.uri()], {
 *   "counts": ["db.a.countDocuments()", "0"],
 *   "needs a filter": ["db.a.deleteOne()", { name: "MongoshInvalidInputError", message: /filter/ }],
 * });
 */
export async function assertChecks(
  t: Deno.TestContext,
  args: string[],
  checks: Record<string, [code: string, expected: Expected]>,
  options: RunOptions = {},
): Promise<void> {
  const entries = Object.entries(checks);
  const results = await runChecks(args, Object.fromEntries(entries.map(([label, [code]]) => [label, code])), options);
  for (const [label, [, expected]] of entries) await t.step(label, () => assertResult(results[label], expected));
}
