import { assertChecks } from "../../support/run.ts";

const packageAt = (folder: string, code = "exports.isOwn = true"): Record<string, string> => ({
  [`${folder}/package.json`]: "{}",
  [`${folder}/index.js`]: code,
});

Deno.test("a script's own package comes before the shell's copy", async (test) => {
  await assertChecks(test, ["--nodb"], {
    "by require": ["require('bson').isOwn", "true"],
    "by import": ["(await import('bson')).isOwn", "true"],
    "in a module": ["(await import('./module.mjs')).isOwn", "true"],
    "in a package": ["require('dependent').isOwn", "true"],
    "with a scope": ["require('@mongodb-js/mongodb-constants').isOwn", "true"],
    "beside the script": ["load('jobs/job.js'); globalThis.socks.isOwn", "true"],
    "a file that it lacks": ["require('bson/lib/bson.cjs')", { code: "MODULE_NOT_FOUND" }],
    "above the readable folders": ["require('snappyjs')", { message: /--allow-read=.*node_modules/ }],
    "without one, the shell's, with the packages that it depends on": [
      "typeof require('mongodb').ObjectId",
      "function",
    ],
  }, {
    files: {
      ...packageAt("node_modules/bson"),
      ...packageAt("node_modules/@mongodb-js/mongodb-constants"),
      ...packageAt("node_modules/dependent", "module.exports = require('bson')"),
      ...packageAt("jobs/node_modules/socks"),
      ...packageAt("../node_modules/snappyjs"),
      "module.mjs": "export { isOwn } from 'bson'",
      "jobs/job.js": "globalThis.socks = require('socks')",
    },
  });
});
