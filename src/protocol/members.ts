import type { Reference } from "./references.ts";

/** What the sandbox can tell of one of the user's values without running any of their code. */
export interface Shape {
  /** As `typeof` gives it, or `array`, `null`, or `unknown` behind a getter. */
  type: string;
  /** The class in the method table, for one of the shell's objects. */
  className?: string;
  /** What that object is or was made from: a collection, a database, a session or a connection. */
  home?: Reference;
  /** Whether it comes with the language or the shell, and not from the user. */
  isGiven?: boolean;
  /** Only of the value that was asked for. */
  members?: Record<string, Shape>;
}
