/** Makes `Function.prototype.toString` give the user's text, by undoing the edits that are bracketed in it. */
export function hideRewriting(): void {
  // A function can end inside an edit.
  // deno-lint-ignore no-control-regex
  const EDIT = / \/\*\x01\*\/[^\x02]*(?:\x02([^*]*)\*\/|$)/g;
  const { apply, defineProperty } = Reflect;
  const builtIn = Function.prototype.toString;
  const { includes } = String.prototype;
  const replace = RegExp.prototype[Symbol.replace];
  const { toString } = {
    toString(this: unknown): string {
      const text: string = apply(builtIn, this === toString ? builtIn : this, []);
      return apply(includes, text, ["/*\x01*/"]) ? apply(replace, EDIT, [text, "$1"]) : text;
    },
  };
  defineProperty(Function.prototype, "toString", { value: toString });
}
