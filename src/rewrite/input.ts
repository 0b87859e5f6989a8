import { lowerImports } from "./imports.ts";
import { Lexer } from "./lexer.ts";
import { lowerShellCommands } from "./shell-commands.ts";
import { judge, UNEXPECTED_END } from "./syntax.ts";

/**
 * Whether more lines could complete `source`: it has an open bracket, template or comment, a trailing operator, or a
 * statement that lacks its body. Text that no further line can mend is not incomplete.
 */
export function isIncomplete(source: string): boolean {
  const commands = lowerShellCommands(source)?.text ?? source;
  const text = lowerImports(commands)?.text ?? commands;
  const lexer = new Lexer(text);
  let invalid = false;
  let last = "";
  while (lexer.next()) {
    invalid ||= lexer.kind === "invalid" && !lexer.cutShort;
    last = lexer.text;
  }
  const open = lexer.cutShort || lexer.brackets.length > 0;
  let message: string | undefined;
  try {
    ({ message } = judge(text));
  } catch {
    // Too deep for V8. The rewriter will say so.
    return false;
  }
  if (message === undefined || invalid || lexer.mismatched) return false;
  if (message === UNEXPECTED_END || message === "Missing catch or finally after try" && last === "}") return true;
  if (message.startsWith("Cannot use import")) return open || lexer.wantsOperand && last !== ";" || last === "from";
  return open &&
    (lexer.cutShort || /^(missing \)|Missing }|Unterminated template|Unexpected token 'export')/.test(message));
}
