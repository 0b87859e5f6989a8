import { assertChecks } from "../support/run.ts";

Deno.test("require and import", (t) =>
  assertChecks(t, ["--nodb"], {
    "an imported .cjs file can require a package": ["(await import('./uses.cjs')).default", "7"],
    "a .js name finds the TypeScript file": ["(await import('./typed.js')).n", "3"],
    "a missing optional dependency is Node's error": ["require('./optional.js')", "MODULE_NOT_FOUND"],
    "require.resolve takes paths": [
      "path.basename(require.resolve('./index.js', { paths: ['node_modules/seven'] }))",
      "index.js",
    ],
    "require loads an ES module and its imports": ["require('./inside.mjs').n", "3"],
    "but not from outside the grants": ["require('./reaches.mjs')", { name: "NotCapable", message: /--allow-read/ }],
    "an ES module can name a package, under import": ["(await import('./names.mjs')).sum", "15"],
    "and is then the same one under require": ["require('./names.mjs') === await import('./names.mjs')", "true"],
    "a package that is an ES module can be required": [
      "const { default: n, __esModule } = require('eight'); [n, __esModule]",
      "[ 8, true ]",
    ],
    "also by another package": ["require('./asks.cjs')", "8"],
    "a cycle and live bindings work": ["const a = require('./a.mjs'); a.raise(); [a.count, a.seen()]", "[ 1, 1 ]"],
    "import.meta, JSON, built-ins and import() work": [
      "const meta = require('./meta.mjs'); [...meta.facts, (await meta.later()).n]",
      "[ 'meta.mjs', true, 5, 3 ]",
    ],
    "required TypeScript keeps its lines": [
      "try { require('./lines.ts').fail() } catch ({ stack }) { print(stack.match(/^.*|lines.ts:\\d+/g)) }",
      "[ 'Error: High', 'lines.ts:4' ]",
    ],
    "a syntax error names its module": ["require('./wrong.mjs')", { name: "SyntaxError", message: /wrong\.mjs/ }],
    "a module's error is thrown, each time": [
      "[1, 2].map(() => { try { require('./throws.mjs') } catch ({ message }) { return message } })",
      "[ 'mine', 'mine' ]",
    ],
    "a missing export or module is an error, each time": [
      `['./lacks.mjs', './lacks.mjs', './lost.mjs', './lost.mjs'].map((id) => {
         try { require(id) } catch ({ name, code = name }) { return code } }).join()`,
      "SyntaxError,SyntaxError,MODULE_NOT_FOUND,MODULE_NOT_FOUND",
    ],
    "one that awaits cannot be required, and then runs once": [
      "try { require('./awaits.mjs') } catch ({ code }) { print(code, (await import('./awaits.mjs')).runs) }",
      "ERR_REQUIRE_ASYNC_MODULE 1",
    ],
  }, {
    files: {
      "node_modules/seven/index.js": "module.exports = 7",
      "uses.cjs": "module.exports = require('seven')",
      "typed.ts": "export const n: number = 3",
      "optional.js": "try { require('left-out') } catch ({ code }) { module.exports = code }",
      "inside.mjs": "export { n } from './typed.ts'",
      "reaches.mjs": "export { default } from '../outside.json' with { type: 'json' }",
      "../outside.json": "1",
      "names.mjs": "import seven from 'seven'; import eight from 'eight'; export const sum = seven + eight",
      "node_modules/eight/package.json":
        '{ "type": "module", "exports": "./main.js", "imports": { "#one": "./one.js" } }',
      "node_modules/eight/main.js": "import seven from 'seven'; import { one } from '#one'; export default seven + one",
      "node_modules/eight/one.js": "export const one = 1",
      "asks.cjs": "module.exports = require('eight').default",
      "a.mjs": "export { seen } from './b.mjs'; export let count = 0; export const raise = () => count++",
      "b.mjs": "import { count } from './a.mjs'; export const seen = () => count",
      "meta.mjs": `import { basename } from 'path'; import data from './data.json' with { type: 'json' };
        export const facts = [basename(import.meta.filename), import.meta.resolve('./meta.mjs') === import.meta.url, data.n];
        export const later = () => import('./typed.ts')`,
      "data.json": '{ "n": 5 }',
      "lines.ts":
        "export interface A {\n}\nexport enum Level { High }\nexport const fail = (): A => { throw Error(Level[0]) }",
      "wrong.mjs": "export const = 1",
      "throws.mjs": "throw new Error('mine')",
      "lacks.mjs": "import { nothing } from './b.mjs'",
      "lost.mjs": "import './b.mjs'; import 'left-out'",
      "awaits.mjs":
        "export const runs = globalThis.runs = (globalThis.runs ?? 0) + 1; await new Promise((go) => setTimeout(go))",
    },
  }));
