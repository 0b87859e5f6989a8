import { type Edited, Edits } from "./edits.ts";
import { lastMatch, Lexer } from "./lexer.ts";
import { lowerPlanCommand, PLAN_COMMAND } from "./plan-command.ts";

const WORD = String.raw`(?!\/[/*])[^\s;"'\x60()[\]{}=,]+?`;
const QUOTED = String.raw`"[^"\\\n\r]*"|'[^'\\\n\r]*'`;
const ARGUMENT = `(${WORD}|${QUOTED})`;
const ENDING = String.raw`(?=[ \t\xa0]*(?:;|\/[/*]|[\n\r})]|$))`;
const COMMAND = new RegExp(`(use|show)[ \\t\\xa0]+${ARGUMENT}(?:[ \\t\\xa0]+${ARGUMENT})?${ENDING}`, "y");

/** Whether `use WORD` could be the start of an expression over a variable named `use`. */
function continuesExpression(word: string): boolean {
  return /^[-+*/%&|^<>!?:.]/.test(word) || word === "in" || word === "instanceof";
}

/** Turns `use shop` and `show dbs` into calls, wherever a statement can start. Undefined when there is none. */
export function lowerShellCommands(source: string): Edited | undefined {
  const last = lastMatch(source, /\b(?:use|show)[ \t\xa0]/g);
  const edits = new Edits(source);
  const lexer = new Lexer(source);
  let found = false;
  let previous = ";";
  let wantedOperand = true;
  while (lexer.end <= last && lexer.next()) {
    const inStatements = (lexer.brackets.at(-1) ?? "block") === "block";
    const startsStatement = [";", "{", "}", ":", "else"].includes(previous) || (previous === ")" && wantedOperand) ||
      (lexer.afterLineEnd && !wantedOperand && !["var", "let", "const"].includes(previous));
    // As in `every(2, () => show ops)`.
    const isArrowBody = lexer.text === "show" && previous === "=>" &&
      !/^\s+(as|satisfies)\b/.test(source.slice(lexer.end, lexer.end + 80));
    const isCommand = isArrowBody ||
      ((lexer.text === "use" || lexer.text === "show") && inStatements && startsStatement);
    PLAN_COMMAND.lastIndex = lexer.start;
    if (isCommand && PLAN_COMMAND.test(source)) {
      lexer.skipTo(lowerPlanCommand(source, edits, { start: lexer.start, end: PLAN_COMMAND.lastIndex }));
      found = true;
    } else if (isCommand) {
      COMMAND.lastIndex = lexer.start;
      const [whole, command, ...rest] = COMMAND.exec(source) ?? [];
      const words = rest.filter((word) => word !== undefined);
      if (whole && !continuesExpression(words[0]) && (command === "show" || words.length === 1)) {
        const end = lexer.start + whole.length;
        const texts = words.map((word) => /^["']/.test(word) ? word : JSON.stringify(word));
        // The semicolon keeps a next line that starts with a bracket apart.
        const semicolon = isArrowBody || /^[ \t\xa0]*;/.test(source.slice(end, end + 80)) ? "" : ";";
        edits.replace({ start: lexer.start, end }, `${command}(${texts.join(", ")})${semicolon}`);
        lexer.skipTo(end);
        found = true;
      }
    }
    previous = lexer.isProperty ? "" : lexer.text;
    wantedOperand = lexer.wantsOperand;
  }
  return found ? edits.apply({ reversible: false }) : undefined;
}
