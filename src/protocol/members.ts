import type { Reference } from "./references.ts";

/** What the sandbox can tell of one of the user's values without running any of their code. */
export interface Shape {
  /** As `typeof` gives it, or `array`, `null`, or `unknown` behind a getter. */
  type: string;
  /** The class in the method table, for one of the shell's objects. */
  className?: string;
  /** The collection, database, session or connection that this object is, or that it was made from. */
  home?: Reference;
  /** Whether it comes with the language or the shell, and not from the user. */
  isGiven?: boolean;
  /** Given only for the value that was asked for, and not for its members in turn. */
  members?: Record<string, Shape>;
}
