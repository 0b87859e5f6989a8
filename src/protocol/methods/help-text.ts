// The method table laid out as text.
import { classEntry, methodEntry } from "./table.ts";

function columns(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, text]) => `  ${name.padEnd(width)}  ${text}`).join("\n");
}

export function classHelpText(className: string): string {
  const { summary, methods } = classEntry(className)!;
  const current = Object.entries(methods).filter(([, { deprecated }]) => !deprecated);
  const rows = current.map(([name, method]): [string, string] => [name, method.summary]);
  return `${summary}.\n\n${columns(rows)}\n\nAdd .help() to a method's name for its options and an example.`;
}

export function methodHelpText(className: string, name: string): string {
  const { summary, example, options, deprecated } = methodEntry(className, name)!;
  const title = className === "ShellApi" ? name : `${className}.${name}`;
  return [
    `${title}()${deprecated ? " (deprecated)" : ""}\n  ${summary}.`,
    ...options ? [`Options:\n${columns(Object.entries(options))}`] : [],
    `Example:\n  ${example}`,
  ].join("\n\n");
}
