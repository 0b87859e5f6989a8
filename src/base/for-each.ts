// A cursor's `forEach` stops when its callback gives `false`, as in mongosh. An arrow function can give that by accident.

const RETURNS_FALSE = /\breturn\s+false\b|\bfalse\s*\)?$/;
/** A stream's `write` gives `false` to ask for a pause, and takes the data all the same. */
const RETURNS_WRITE = /(?:=>|\breturn\b)\s*(?:\((?:[^;]*,)?\s*)?(?:await\s+)?[\w$.?]+\.write\(/;
/** As `(doc) => doc.paid && ship(doc)`, or `(doc) => ids.delete(doc._id)`. */
const ENDS_IN_ACTION = /^[^=]*=>\s*[^\s{][^]*(?:\)|&&[^]*[^=!<>]=[^=][^]*)$/;

/** Whether the `false` that a callback has given stops the loop. Warns where it stops one and may not be meant to. */
export function falseStops(callback: object, warn: (message: string) => void): boolean {
  // Looked up now: the rewriter's runtime puts in one that gives the user's own text.
  const text = Function.prototype.toString.call(callback);
  if (RETURNS_FALSE.test(text)) return true;
  if (RETURNS_WRITE.test(text)) return false;
  if (ENDS_IN_ACTION.test(text)) {
    warn(
      "forEach() stopped early, since its callback gave false. To visit every document, put the " +
        "callback's body in braces. To stop on purpose, write `return false`.",
    );
  }
  return true;
}
