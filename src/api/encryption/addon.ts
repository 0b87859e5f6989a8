// The driver looks for mongodb-client-encryption beside itself, where Deno's cache has no built copy.
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import process from "node:process";
import { MongoMissingDependencyError } from "mongodb";
import loaders from "mongodb/lib/deps.js";
import { dataFolder } from "../../base/folders.ts";

const PACKAGE = "mongodb-client-encryption";

/** Loads the user's copy, and puts it in the place of the driver's own loader. */
export function supplyAddon(): void {
  // The shell keeps `process.env` as it was at its start, so that no script can choose the code that is loaded.
  const folder = resolve(process.env.DMSH_PACKAGES || join(dataFolder() ?? "/usr/local/share/dmsh", "packages"));
  const path = join(folder, "node_modules", PACKAGE);
  try {
    const addon = createRequire(join(folder, "package.json"))(path);
    (loaders as Record<string, () => unknown>).getMongoDBClientEncryption = () => addon;
  } catch (cause) {
    const [reason] = (cause as Error).message.split("\n");
    const state = reason.includes(`'${path}'`) ? "is not installed" : `does not load (${reason})`;
    throw new MongoMissingDependencyError(
      `Field-level encryption needs the package ${PACKAGE}, which ${state}. ` +
        `Run: npm install --prefix "${folder}" ${PACKAGE}@7`,
      { cause: cause as Error, dependencyName: PACKAGE },
    );
  }
}
