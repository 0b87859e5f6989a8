import type { Document } from "mongodb";

/**
 * A command of the shell's own that the server must take even under `--apiStrict`, as those of Ctrl+C, which are not in
 * the Stable API. The driver adds `apiStrict` to a copy of each command, and then encodes that copy by its `toBSON`.
 */
export function outsideStableApi(command: Document): Document {
  return { ...command, toBSON: withoutStrictness };
}

function withoutStrictness(this: Document): Document {
  const { toBSON: _, apiStrict: _strict, apiDeprecationErrors: _deprecations, ...command } = this;
  return command;
}
