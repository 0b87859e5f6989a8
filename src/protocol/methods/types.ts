/** What `.help()`, completion and the reference say about a method. */
export interface Help {
  /** One line, without a final full stop. */
  summary: string;
  /** One line of shell code. */
  example: string;
  /** The main options or arguments, each with a few words. */
  options?: Record<string, string>;
}

/**
 * Where a method runs when a script calls it.
 *
 * - `host`: the call is sent to the host, which runs the method of the API class.
 * - `modifier`: a method that only sets up a cursor, and returns it. Until the first fetch it is noted, not sent.
 * - `sandbox`: the stand-in has code of its own (src/sandbox/stand-ins/), and the host does not serve it.
 */
export type Place = "host" | "modifier" | "sandbox";

export interface MethodEntry extends Help {
  /** `host` unless given. */
  runs?: Place;
  /** A modifier's argument that no check refuses. With any other, the host tries the call at once, so that it throws. */
  surelyTakes?: "anything" | "number" | "document" | "directions";
  /** The class of the result, where it is one of the table's, or `this`. Completion follows chains by it. */
  returns?: string;
  /** Left out of help listings and completion. */
  deprecated?: boolean;
}

export type Methods = Record<string, MethodEntry>;

export interface ClassEntry {
  summary: string;
  methods: Methods;
  /** The methods that change nothing on a server, as lines of names. Any other is taken to write. */
  readOnly?: "all" | readonly string[];
  /** Methods that the host serves for a stand-in's own code, and that scripts do not see. */
  internals?: readonly string[];
  /** Properties that scripts may read; each read asks the host. */
  properties?: readonly string[];
  /** The method that an unknown property name is passed to, as `db.orders` is to `getCollection`. */
  fallback?: string;
  /** Instances are read batch by batch, and their stand-ins get the methods that walk a cursor. */
  isCursor?: boolean;
}
