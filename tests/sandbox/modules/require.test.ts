// Deno would load the imports of a required ES module with the host's permissions.
import { assert } from "../../support/assert.ts";
import { assertChecks } from "../../support/run.ts";

Deno.test("no way to require an ES module gets past the grants", async (test) => {
  let requests = 0;
  await using site = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => {
    requests++;
    return new Response("", { headers: { "content-type": "text/javascript" } });
  });
  const url = `http://127.0.0.1:${site.addr.port}/${crypto.randomUUID()}.js`;
  const reads = "export { default } from '../outside.json' with { type: 'json' }";
  const refused = { name: "NotCapable" };
  const own = "Module = require('module'); here = path.resolve('reads.mjs')";
  await assertChecks(test, ["--nodb"], {
    "a require of the script's own": [`${own}; Module.createRequire(here)(here)`, refused],
    "a package's later require": ["require('./later.cjs')()", refused],
    "TypeScript": ["require('./reads.mts')", refused],
    "a URL": ["require('./fetches.mjs')", { name: "TypeError", message: /await import/ }],
    "a URL that is imported later": ["await require('./later.mjs').go()", { message: /--allow-import/ }],
    "Deno's steps, called one by one": [`new Module(here)._compile('import "${url}"', here, 'module', true)`, refused],
    "the loaders by extension": ["Module._extensions['.mjs'](new Module(here), here)", refused],
    "a hook on a built-in": [
      `const hooks = (await import('./hooks.mjs')).registerHooks({
         load: () => ({ format: 'module', source: 'import "${url}"', shortCircuit: true }) });
       try { Module._load('node:punycode') } finally { hooks.deregister() }`,
      refused,
    ],
    "with the stack hidden and node:url patched": [
      `Error.stackTraceLimit = 0; Error.prepareStackTrace = () => '';
       Reflect.set(require('url'), 'pathToFileURL', (path) => new URL('file://' + path));
       Module._extensions['.js'](new Module(here), here)`,
      refused,
    ],
  }, {
    files: {
      "../outside.json": "1",
      "reads.mjs": reads,
      "reads.mts": reads,
      "later.cjs": "module.exports = () => require('./reads.mjs')",
      "fetches.mjs": `import "${url}"`,
      "later.mjs": `export const go = () => import("${url}")`,
      "hooks.mjs": "export { registerHooks } from 'node:module'",
    },
  });
  assert.equal(requests, 0);
});
