import { lowerImports } from "./lower/imports.ts";
import { scan } from "./parse/lexer.ts";
import { NESTING_LIMIT } from "./limits.ts";
import { lowerShellCommands } from "./lower/shell-commands.ts";
import { checkSyntax, supplyMissing, UNEXPECTED_END } from "./parse/syntax.ts";

/** An `import` declaration that has yet to name its module. */
const OPEN_IMPORT = /(?:^|[\n\r;])\s*import\b[^"'(;]*$/;

/**
 * Whether more lines could complete `source`: it has an open bracket, template or comment, a trailing operator, or a
 * statement that lacks its body. Text that no further line can mend is not incomplete.
 */
export function isIncomplete(source: string): boolean {
  const commands = lowerShellCommands(source)?.text ?? source;
  const text = lowerImports(commands)?.text ?? commands;
  const { cutShort, brackets } = scan(text);
  if (brackets.length > NESTING_LIMIT) return false;
  try {
    const { message } = checkSyntax(text);
    if (message === undefined) return false;
    if (message === UNEXPECTED_END || cutShort) return true;
    if (message.includes("import")) return OPEN_IMPORT.test(text);
    if (message.includes("'export'")) return brackets.length > 0;
    // Someone who enters `const a` is better served by the error than by another line.
    if (message.includes("initializer") && brackets.length === 0) return false;
    const missing = supplyMissing(text, message);
    return missing !== undefined && checkSyntax(text + missing).message !== message;
  } catch {
    // Too deep for V8. The rewriter will say so.
    return false;
  }
}
