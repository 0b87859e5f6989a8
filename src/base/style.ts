// Colours for the terminal.
import { styleText } from "node:util";

/** A colour or an emphasis, or several. */
export type Look = Parameters<typeof styleText>[0];

/** The text in that look if colours are on, and otherwise as it is. */
export function paint(look: Look, text: string, { colors }: { colors: boolean }): string {
  return colors ? styleText(look, text, { validateStream: false }) : text;
}
