import { assert } from "../support/assert.ts";
import { shellRealm } from "./realm.ts";

const { run } = shellRealm();
const runTypeScript = (source: string) => run(source, { typescript: true, filename: "job.ts" });

Deno.test("import declarations load modules, and export is tolerated", async () => {
  const value = await run(`
    import "node:os"
    import paths, {
      basename, // a comment
      "dirname" as folder,
    } from "node:path";
    import * as util from 'node:util'
    export const a = 1; export default function named() { return 2 }
    export { a as b }
    [paths.extname("a.b"), basename("/a/b"), folder("/a/b"), util.format("%d", a), named(), "import x from 'y'"]`);
  assert.deepEqual(value, [".b", "b", "/a", "1", 2, "import x from 'y'"]);
  assert.equal(await run("export default function *() {}; 1"), 1);
  await assert.rejects(run("import { nope } from 'node:path'"), /does not provide an export named 'nope'/);
  await assert.rejects(run("\nimport { a b } from 'node:path'"), { name: "SyntaxError", line: 2 });
});

Deno.test("imports run before other code, which stays strict", async () => {
  const source = `"use strict"
    const seen = [delimiter.length, typeof late.join, (function () { return this })(), import.meta.main]
    import { delimiter } from "node:path"
    import * as late from "node:path"
    seen`;
  assert.deepEqual(await run(source, { meta: { main: true } }), [1, "function", undefined, true]);
});

Deno.test("an imported name follows its export", async () => {
  const counter = JSON.stringify("data:text/javascript,export let n = 0; export const up = () => n++");
  assert.deepEqual(await run(`import { n as count, up } from ${counter}; [count, up(), count]`), [0, 0, 1]);
  assert.equal(await run("up(); count"), 2);
  assert.equal(await run("let count = 7; up(); count"), 7);
});

Deno.test("TypeScript runs", async () => {
  const cases: [string, unknown][] = [
    ["interface R { n: number }\ntype T = R[]\ndeclare const z: 1\nconst r: R = { n: slow(3) }; r.n as number", 3],
    ["function f<T>(this: void, a?: T, { b }: any = {}, ...c: T[]): T[] { return [a!, b, ...c] } f<number>(1)", [
      1,
      undefined,
    ]],
    ["function g(a: string): 1\nfunction g(a: any) { return a }\ng(<any> 2) satisfies number", 2],
    ["const h = async <T,>(a: T): Promise<\n T\n> => a; await h(4)", 4],
    ["let late!: number, o = { m<T>(a?: T): void {}, k: [1] as const }; late = o.k![0]", 1],
    ["let v = 1 as number\n[v] = [2]; v", 2],
    ["enum E { A, B = A + 5, C, 'd-e' = 'x' } const enum F { G = E.C } [E.A, E.B, E[6], E['d-e'], F.G]", [
      0,
      5,
      "C",
      "x",
      6,
    ]],
    [
      "namespace N { export const a = 1; export let b = 2; export type T = 1; export function f() { b++ } } N.f(); N.a + N.b",
      4,
    ],
    [
      `abstract class A<T> implements I, J<T> {
         abstract f(): void; abstract p: 1; declare q: 2; [key: string]: any
         private static readonly s?: number = 1
         protected t!: string
         public ["u"]?(): number { return A.s }
         constructor(public a: number, private readonly b = 2) {}
       }
       class B extends A<number> { override f() {} constructor(readonly c?: number) { super(1) } }
       const b = new B(3); [{ ...b }, b.u()]`,
      [{ t: undefined, a: 1, b: 2, c: 3 }, 1],
    ],
    [
      `import type { X } from "nowhere"; import { Y } from "nowhere"; import { type Z, sep, ParsedPath } from "node:path"
       export interface I {} export type { X }; export enum K { A = 1 } let y: Y | ParsedPath; sep.length + K.A`,
      2,
    ],
    ["(() => { return <\nT,\n>(x: T) => x })()(1)", 1],
    ["await (async <\nT,>(x: T) /* ) */ : Promise<T> => x)(2)", 2],
    ["let w = 1; w = 2 as number // why\n[w] = [3]; w", 3],
    ["(<const> ['a'])[0] + ({ m(this: unknown,) { return 'b' } }).m()", "ab"],
    ["abstract class Q { abstract accessor b: 1; d = 1 } Object.keys(new (Q as any)())", ["d"]],
    ["enum M { A } enum M { É = A + 5, C = É + 1 } [M.A, M.É, M.C]", [0, 5, 6]],
    ["enum S { A } { enum S { B } } Object.keys(S)", ["0", "A"]],
    ["class W { static a = 1 } namespace W { export const b = 2 } W.a + W.b", 3],
    [
      `namespace O { export const a = 1; export namespace P { export const c = 4 } }
       namespace O { export const b = a + 1; export namespace P { export const d = 8 } } O.b + O.P.c + O.P.d`,
      14,
    ],
    [
      `namespace L { export let n = 1; export function up() { n++ } }
       namespace L { up(); n += 10; export const seen = [{ n }, ((n: number) => n)(0)] } [L.n, L.seen]`,
      [12, [{ n: 12 }, 0]],
    ],
    ["import { Stats, sep } from 'node:path'; let st: Stats; ({ Stats: sep }).Stats.length", 1],
    ["try { throw 1 } catch (e: unknown) { new Map<string, number>().size }", 0],
  ];
  for (const [source, expected] of cases) assert.deepEqual(await runTypeScript(source), expected, source);
});

Deno.test("errors in TypeScript have the right line", async () => {
  const source = "interface A {\n  a: 1\n}\nenum B {\n  C = 1,\n  D\n}\n(null as any).x";
  assert.match((await runTypeScript(source).catch((error) => error)).stack, /job\.ts:8:/);
  await assert.rejects(runTypeScript("let a: 1\nlet b: = 2"), { name: "SyntaxError", line: 2, column: 8 });
  await assert.rejects(runTypeScript("let a: 1\n\t\tlet 界: = 2"), { line: 2, column: 10 });
  await assert.rejects(runTypeScript("enum A {\n  B,\n"), { line: 2, column: 5 });
});
