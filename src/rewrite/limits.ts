import { Lexer } from "./parse/lexer.ts";

/** How deep brackets of any kind may nest. */
export const NESTING_LIMIT = 500;

/** The longest script, in characters. */
export const SIZE_LIMIT = 256 * 2 ** 20;

/** The most characters that may be left for SWC once literal data is set aside. It needs about 100 bytes for each. */
export const CODE_SIZE_LIMIT = 8 * 2 ** 20;

const megabytes = (size: number): string => `${Math.ceil(size / 2 ** 20)} MB`;

export function checkSize(size: number): void {
  if (size <= SIZE_LIMIT) return;
  throw new RangeError(
    `The script's size, ${megabytes(size)}, is over the limit of ${megabytes(SIZE_LIMIT)}: split it into several files`,
  );
}

export function checkCodeSize(size: number): void {
  if (size <= CODE_SIZE_LIMIT) return;
  throw new RangeError(
    `The size of the script's code, ${megabytes(size)} without its literal data, is over the limit of ` +
      `${megabytes(CODE_SIZE_LIMIT)}: split it into several files`,
  );
}

export const TOO_MANY_BRACKETS = `The nesting of brackets is over the limit of ${NESTING_LIMIT} levels: ` +
  "build the inner parts in variables first";

export const TOO_DEEP = "The nesting of this code is too deep to parse: " +
  "break up its longest chain of operators, calls or else-ifs, or its innermost functions";

/** The offset of the first bracket that is nested too deeply. */
export function findExcessNesting(source: string): number | undefined {
  if (source.length <= NESTING_LIMIT) return undefined;
  for (const lexer = new Lexer(source); lexer.next();) {
    if (lexer.brackets.length > NESTING_LIMIT) return lexer.start;
  }
}
