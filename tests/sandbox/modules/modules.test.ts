import { assertChecks } from "../../support/run.ts";

Deno.test("require and import", (t) =>
  assertChecks(t, ["--nodb"], {
    "an imported .cjs file can require a package": ["(await import('./uses.cjs')).default", "7"],
    "a .js name finds the TypeScript file": ["(await import('./typed.js')).n", "3"],
    "a missing optional dependency is Node's error": ["require('./optional.js')", "MODULE_NOT_FOUND"],
    "require.resolve takes paths": [
      "path.basename(require.resolve('./index.js', { paths: ['node_modules/seven'] }))",
      "index.js",
    ],
    "and lists them": ["require.resolve.paths('seven')[0] === path.resolve('node_modules')", "true"],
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
      "SyntaxError,SyntaxError,ERR_MODULE_NOT_FOUND,ERR_MODULE_NOT_FOUND",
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

/** Each file's default export is its own name. */
function packageFiles(name: string, manifest: object, files: string[]): Record<string, string> {
  return Object.fromEntries([
    [`node_modules/${name}/package.json`, JSON.stringify({ name, ...manifest })],
    ...files.map((file) => [
      `node_modules/${name}/${file}`,
      `${file.endsWith(".cjs") ? "module.exports =" : "export default"} "${file}"`,
    ]),
  ]);
}

const defaultsOf = (...specifiers: string[]): string =>
  `(await Promise.all(${JSON.stringify(specifiers)}.map((id) =>
    import(id).then((module) => module.default, ({ name, code = name }) => code)))).join(' ')`;

Deno.test("import follows a package's maps", (t) =>
  assertChecks(t, ["--nodb"], {
    "an import condition alone": [defaultsOf("@shop/only", "sugar"), "main.mjs a.mjs"],
    "import and require each get their own": [`require('dual') + ' ' + ${defaultsOf("dual")}`, "a.cjs a.mjs"],
    "a nested condition that fails lets the next one count": [defaultsOf("dual/nested"), "a.mjs"],
    "a list gives its first that holds": [defaultsOf("dual/list"), "a.mjs"],
    "a require condition alone is still found": [defaultsOf("dual/old"), "a.cjs"],
    "the closest pattern counts": [
      defaultsOf("@shop/only/x/a", "@shop/only/x/a.js", "@shop/only/x/deep/a"),
      "lib/a.mjs lib/a.mjs lib/other/a.mjs",
    ],
    "what is not exported is refused": [
      defaultsOf("@shop/only/main.mjs", "@shop/only/x/private/a", "@shop/only/x/none", "left-out"),
      "ERR_PACKAGE_PATH_NOT_EXPORTED ERR_PACKAGE_PATH_NOT_EXPORTED ERR_MODULE_NOT_FOUND ERR_MODULE_NOT_FOUND",
    ],
    "a pattern does not lead out of its folder": [defaultsOf("@shop/only/x/../main"), /^ERR_/],
    "a package has # names, and its own name": [defaultsOf("@shop/only/inner"), "lib/a.mjs,a.mjs,main.mjs"],
    "so has the script's own package": [defaultsOf("#config", "mine/config"), "mine mine"],
    "a required ES module's imports get the import condition": ["require('./names.mjs').default", "main.mjs"],
    "so does import.meta.resolve": ["require('./names.mjs').url", /node_modules\/dual\/a\.mjs$/],
    "the nearest package counts": [defaultsOf("./inner/names.mjs"), "near.mjs"],
  }, {
    files: {
      ...packageFiles("@shop/only", {
        exports: {
          ".": { types: "./main.d.ts", import: "./main.mjs" },
          "./inner": { import: "./inner.mjs" },
          "./x/*": { import: "./lib/*.mjs" },
          "./x/*.js": { import: "./lib/*.mjs" },
          "./x/deep/*": { import: "./lib/other/*.mjs" },
          "./x/private/*": null,
        },
        imports: { "#lib/*": { import: "./lib/*.mjs" }, "#dual": { import: "dual" } },
      }, ["main.mjs", "lib/a.mjs", "lib/other/a.mjs", "lib/private/a.mjs"]),
      "node_modules/@shop/only/inner.mjs":
        "import a from '#lib/a'; import b from '#dual'; import c from '@shop/only'; export default [a, b, c]",
      ...packageFiles("sugar", { exports: { import: "./a.mjs" } }, ["a.mjs"]),
      ...packageFiles("dual", {
        exports: {
          ".": { require: "./a.cjs", import: "./a.mjs" },
          "./nested": { node: { require: "./a.cjs" }, default: "./a.mjs" },
          "./list": [{ browser: "./a.cjs" }, { import: "./a.mjs" }, "./a.cjs"],
          "./old": { require: "./a.cjs" },
        },
      }, ["a.cjs", "a.mjs"]),
      "package.json": JSON.stringify({
        name: "mine",
        exports: { "./config": { import: "./config.mjs" } },
        imports: { "#config": { import: "./config.mjs" } },
      }),
      "config.mjs": "export default 'mine'",
      "names.mjs": "export { default } from '@shop/only'; export const url = import.meta.resolve('dual')",
      "inner/names.mjs": "export { default } from 'sugar'",
      "inner/node_modules/sugar/package.json": '{ "exports": { "import": "./near.mjs" } }',
      "inner/node_modules/sugar/near.mjs": "export default 'near.mjs'",
    },
  }));

/** Files that say how they were run, and the kind that Node takes each for. */
const KINDS = {
  "plain.js": ["", "CommonJS"],
  "typed.ts": ["const n: number = 1;", "CommonJS"],
  "typed.cts": ["const n: number = 1;", "CommonJS"],
  "returns.js": ["if (false) return;", "CommonJS"],
  "plain.mjs": ["", "ES"],
  "awaits.js": ["await 1;", "ES"],
  "declares.js": ["const require = 1;", "ES"],
  "mentions.js": ["export const note = 'exports, require()';", "ES"],
  "esm/plain.js": ["// exports\n", "ES"],
  "esm/plain.cjs": ["", "CommonJS"],
};

Deno.test("a file is the same kind of module, whoever imports it", (t) =>
  assertChecks(
    t,
    ["--nodb"],
    Object.fromEntries(
      Object.entries(KINDS).map(([name, [, kind]]) => [name, [
        `kinds = []; await import('./direct/${name}'); await import('./nested/${name}.mjs'); kinds.join()`,
        `${kind},${kind}`,
      ]]),
    ),
    {
      files: Object.fromEntries([
        ...["direct", "nested"].flatMap((folder) => [
          [`${folder}/esm/package.json`, '{ "type": "module" }'],
          ...Object.entries(KINDS).map((
            [name, [code]],
          ) => [`${folder}/${name}`, `${code} kinds.push(this ? "CommonJS" : "ES")`]),
        ]),
        ...Object.keys(KINDS).map((name) => [`nested/${name}.mjs`, `import "./${name.split("/").at(-1)}"`]),
      ]),
    },
  ));

Deno.test("a script's own modules import as the script does", (t) => {
  const placeOf = (load: string) =>
    `try { ${load} } catch ({ name, stack }) { print(name, stack.match(/[\\w.]+:\\d+:\\d+/)[0]) }`;
  return assertChecks(t, ["--nodb", "--allow-read=../granted.mjs"], {
    "a CommonJS .js file": [defaultsOf("./takes-common.mjs"), "2"],
    "TypeScript without its extension, or with .js": [defaultsOf("./takes-typed.ts"), "6"],
    "TypeScript exports its values, and not its types": ["Object.keys(await import('./exports.ts')).join()", "Both,n"],
    "a package, later": ["await (await import('./later.mjs')).later()", "7"],
    "JSON, with or without its type": [
      "[(await import('./list.json')).default, (await import('./list.json', { with: { type: 'json' } })).default]",
      "[ [ 1 ], [ 1 ] ]",
    ],
    "every name of node:process": [defaultsOf("./takes-process.mjs"), Deno.build.os.replace("windows", "win32")],
    "a URL, and the files beside it stay single": [
      "const { n, state } = await import('./takes-url.mjs'); [n, state === (await import('./state.mjs')).state]",
      "[ 4, true ]",
    ],
    "a module that imports itself": ["(await (await import('./itself.mjs')).again).n", "1"],
    "two imports at once wait for a module that awaits": [defaultsOf("./slow.mjs", "./slow.mjs"), "late late"],
    "decorators, JSX files and text": [defaultsOf("./decorated.ts", "./view.tsx", "./takes-text.mjs"), "8 9 [1]"],
    "a query makes a new copy": [
      `const copy = await import(url.pathToFileURL('state.mjs') + '?2');
       copy.state === (await import('./state.mjs')).state`,
      "false",
    ],
    "a file that is granted alone": [defaultsOf("../granted.mjs"), "granted"],
    "but no other, by path or by URL": [
      `const outside = url.pathToFileURL('../outside.mjs').href;
       await Promise.all(['./reaches.mjs', outside, outside.replace('file', ' FILE')].map((id) =>
         import(id).catch(({ name }) => name)))`,
      "[ 'NotCapable', 'NotCapable', 'NotCapable' ]",
    ],
    "bad syntax is placed in an ES module": [placeOf("await import('./bad.mjs')"), "SyntaxError bad.mjs:2:11"],
    "in TypeScript": [placeOf("await import('./bad.ts')"), "SyntaxError bad.ts:2:19"],
    "a failed import names the module and the script": [
      "await import('./lost.mjs').catch(({ stack }) => stack)",
      /gone\.js', imported from .*lost\.mjs\n {4}at .*checks\.js:\d+/,
    ],
    "bad syntax is placed in a required file": [placeOf("require('./takes-bad.js')"), "SyntaxError bad.js:2:11"],
  }, {
    files: {
      "node_modules/seven/index.js": "module.exports = 7",
      "common.js": "exports.n = 1",
      "takes-common.mjs": "import all, { n } from './common.js'; export default all.n + n",
      "typed.ts": "export const n: number = 3; export interface Row {}",
      "takes-typed.ts":
        "import { n, Row } from './typed'; import { n as m } from './typed.js'; export default n + m as Row",
      "exports.ts":
        `import { n, type Row } from './typed.ts'; interface Local {}; type Both = 1; const { Both }: Local = { Both: 1 }
        export { Local, Row, Both, n }; export { type Row as Line } from './typed.ts'; export default Local`,
      "later.mjs": "export const later = async () => (await import('seven')).default",
      "list.json": "[1]",
      "takes-process.mjs": "export { platform as default } from 'node:process'",
      "state.mjs": "export const state = {}",
      "takes-url.mjs": "export { n } from 'data:text/javascript,export const n = 4'; export * from './state.mjs'",
      "itself.mjs": "export const again = import('./itself.mjs'), n = 1",
      "slow.mjs": "await new Promise((go) => setTimeout(go)); export default 'late'",
      "decorated.ts": "const same = (it: unknown) => it;\n@same class A { n = 8 }\nexport default new A().n",
      "view.tsx": "export default 9",
      "takes-text.mjs": "export { default } from './list.json' with { type: 'text' }",
      "../granted.mjs": "export default 'granted'",
      "../outside.mjs": "export default 'outside'",
      "reaches.mjs": "import '../outside.mjs'",
      "lost.mjs": "import './gone.js'",
      "bad.mjs": "export const a = 1\nconst x = ;",
      "bad.ts": "export const a = 1\nconst x: number = ;",
      "bad.js": "if (!module) return\nconst x = ;",
      "takes-bad.js": "require('./bad.js')",
    },
  });
});
