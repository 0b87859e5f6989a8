// Generated programs must do the same rewritten, with waits, as they do bare, without.
import vm from "node:vm";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";
import { shellRealm } from "./realm.ts";

function generateProgram(seed: number): string {
  const { pick, list, below } = seededRandom(seed);
  let labels = 0;

  function expression(depth: number): string {
    if (depth <= 0) return pick(["a", "b", "c", `${below(9)}`, "'é'", "o.p", "null"]);
    const e = () => expression(depth - 1);
    const body = () => statements(depth - 1, ["return", `return ${e()}`]);
    return pick([
      () => `slow(${e()})`,
      () => `slow(note(${e()}))`,
      () => `(${e()} ${pick(["+", "/", "&&", "||", "<", ","])} ${e()})`,
      () => `(${e()} ? ${e()} : ${e()})`,
      () => `(${pick(["a", "b", "o.p"])} ${pick(["=", "+=", "||="])} ${e()})`,
      () => `\`<\${${e()}}>\``,
      () => `twice(${e()})`,
      () => `o.m(${e()})`,
      () => `o.g`,
      () => `slow(o)?.${pick(["m", "none?."])}(${e()})`,
      () => `((a = ${e()}) => ${e()})()`,
      () => `(function (b) { ${body()} })(${e()})`,
      () => `[1, 2].${pick(["map", "filter", "some", "find", "flatMap", "reduce", "sort"])}((a) => { ${body()} })`,
      () => `new (class { v = ${e()}; constructor() { this.w = ${e()} } })().w`,
      () => `[...(function* () { yield ${e()} })()]`,
      () => `({ [${e()}]: 1, k: ${e()}, valueOf: () => ${e()} }).k`,
    ])();
  }

  function statement(depth: number, exits: string[]): string {
    const e = () => expression(depth);
    const block = (...more: string[]) => `{ ${statements(depth - 1, [...exits, ...more])} }`;
    if (depth <= 0) return pick([`note(${e()})`, "a++", `slow(${e()})`, ...exits]);
    const label = `l${labels++}`;
    return pick([
      () => `note(${e()})`,
      () => `b = ${e()}`,
      () => `var b = ${e()}`,
      () => `{ let a = 1; note(${e()}) }`,
      () => `if (${e()}) ${block()} else ${block()}`,
      () => `${label}: for (let i = 0; i < 2; i++) ${block("break", `continue ${label}`)}`,
      () => `${label}: for (const x of slow([1, 2])) ${block("continue", `break ${label}`)}`,
      () => `for (var ${label} = 0; ${label} < 2; ${label}++) b += ${label}`,
      () => `switch (${e()}) { case ${e()}: ${block("break")} default: ${block()} }`,
      () => `try ${block("throw a")} catch${pick(["", " (a)", " ({ length: a })"])} ${block()}`,
      () => `try ${block("throw b")} finally ${block()}`,
      () => `{ function ${label}() { return ${e()} } note(${label}()) }`,
    ])();
  }

  function statements(depth: number, exits: string[]): string {
    return list(3, () => statement(depth, exits) + pick([";", "\n", ";\n"])).join("");
  }

  return `${pick(["", "'use strict';"])} let a = 1; var b = 2; const c = 3
    function twice(x) { return [slow(x), x] }
    const o = { p: 4, m(x) { note(this.p); return slow(x) }, get g() { return slow(this.p) } }
    ${statements(3, [])} ${statement(2, [])}`;
}

Deno.test("generated programs agree with the bare engine", async () => {
  const { run, counts } = shellRealm();
  let log: string[] = [];
  const note = (value: unknown) => (log.push(JSON.stringify(value)), value);
  Object.assign(globalThis, { note });
  const context = vm.createContext({ note, slow: (value: unknown) => value });
  const bare = (source: string) => vm.runInContext(`eval(${JSON.stringify(source)})`, context);
  const outcome = async (run: (source: string) => unknown, source: string) => {
    log = [];
    const result = await Promise.try(run, source).catch((error) => ({ thrown: error?.name ?? error }));
    return JSON.stringify([result, log]);
  };
  for (let seed = 1; seed <= Number(Deno.env.get("DMSH_TEST_PROGRAMS") ?? 300); seed++) {
    const source = generateProgram(seed);
    assert.equal(await outcome(run, source), await outcome(bare, source), `seed ${seed}:\n${source}`);
  }
  assert.ok(counts.awaited > 200 && counts.blocked > 50, JSON.stringify(counts));
});
