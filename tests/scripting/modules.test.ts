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
    "an ES module that names a package is told what to do": ["await import('./names.mjs')", {
      message: /Cannot import "seven".*in the script itself/,
    }],
  }, {
    files: {
      "node_modules/seven/index.js": "module.exports = 7",
      "uses.cjs": "module.exports = require('seven')",
      "typed.ts": "export const n: number = 3",
      "optional.js": "try { require('left-out') } catch ({ code }) { module.exports = code }",
      "inside.mjs": "export { n } from './typed.ts'",
      "reaches.mjs": "export { default } from '../outside.json' with { type: 'json' }",
      "../outside.json": "1",
      "names.mjs": "import 'seven'",
    },
  }));
