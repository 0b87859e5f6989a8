// The Emacs keys that only move the cursor or change the text.
import type { EditBuffer } from "./buffer.ts";

/** Finds an offset in the text. */
type Reach = (buffer: EditBuffer) => number;

/** Keys that do what another key does. */
export const ALIASES: Readonly<Record<string, string>> = {
  "ctrl-a": "home",
  "ctrl-e": "end",
  "ctrl-b": "left",
  "ctrl-f": "right",
  "ctrl-p": "up",
  "ctrl-n": "down",
  "ctrl-left": "alt-b",
  "alt-left": "alt-b",
  "ctrl-right": "alt-f",
  "alt-right": "alt-f",
  "ctrl-delete": "alt-d",
  "alt-delete": "alt-d",
  "enter": "return",
  "alt-enter": "alt-return",
  "ctrl-g": "escape",
};

export const MOVES: Readonly<Record<string, Reach>> = {
  "home": (buffer) => buffer.lineStart,
  "end": (buffer) => buffer.lineEnd,
  "left": (buffer) => buffer.left,
  "right": (buffer) => buffer.right,
  "alt-b": (buffer) => buffer.wordLeft(),
  "alt-f": (buffer) => buffer.wordRight(),
  "alt-<": () => 0,
  "alt->": (buffer) => buffer.text.length,
};

/** At the edge of a line, these take its break. */
export const KILLS: Readonly<Record<string, Reach>> = {
  "ctrl-k": (buffer) => Math.max(buffer.lineEnd, buffer.right),
  "ctrl-u": (buffer) => Math.min(buffer.lineStart, buffer.left),
  "ctrl-w": (buffer) => buffer.wordLeft(/\S/),
  "alt-backspace": (buffer) => buffer.wordLeft(),
  "alt-d": (buffer) => buffer.wordRight(),
};

function changeWord(change: (word: string) => string): (buffer: EditBuffer) => void {
  return (buffer) => buffer.replace(buffer.wordRight(), change(buffer.text.slice(buffer.cursor, buffer.wordRight())));
}

export const EDITS: Readonly<Record<string, (buffer: EditBuffer) => void>> = {
  "backspace": (buffer) => buffer.replace(buffer.left, ""),
  "delete": (buffer) => buffer.replace(buffer.right, ""),
  "ctrl-d": (buffer) => buffer.replace(buffer.right, ""),
  "ctrl-y": (buffer) => buffer.yank(),
  "ctrl-t": (buffer) => buffer.transpose(),
  "ctrl-_": (buffer) => buffer.undo(),
  "alt-u": changeWord((word) => word.toUpperCase()),
  "alt-l": changeWord((word) => word.toLowerCase()),
  "alt-c": changeWord((word) => word.toLowerCase().replace(/\p{L}/u, (first) => first.toUpperCase())),
};
