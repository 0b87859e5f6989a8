// Builds the npm tarball. `deno pack` alone lets each dependency rise to a later minor version, and dmsh uses private
// parts of the driver. So the versions of deno.json are put back, exactly.
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { VERSION } from "../src/base/version.ts";
import { PROJECT, runDeno } from "./run-deno.ts";

async function tar(folder: string, ...args: string[]): Promise<void> {
  const { success, code } = await new Deno.Command("tar", { args, cwd: folder }).spawn().status;
  if (!success) Deno.exit(code);
}

const [path, ...flags] = Deno.args[0]?.startsWith("-") ? [undefined, ...Deno.args] : Deno.args;
// `deno task` has left the folder in which the user typed a relative path.
const output = path ? resolve(Deno.env.get("INIT_CWD") ?? ".", path) : join(PROJECT, "dist", `dmsh-${VERSION}.tgz`);
const stage = await Deno.makeTempDir({ prefix: "dmsh-pack-" });
addEventListener("unload", () => rmSync(stage, { recursive: true, force: true }));

await runDeno("pack", "--no-source-maps", ...flags as string[], "--output", join(stage, "loose.tgz"));
await tar(stage, "-xzf", "loose.tgz");
const manifestPath = join(stage, "package", "package.json");
const manifest = JSON.parse(await Deno.readTextFile(manifestPath));
const { imports } = JSON.parse(await Deno.readTextFile(join(PROJECT, "deno.json")));
for (const name of Object.keys(manifest.dependencies)) manifest.dependencies[name] = imports[name].split("@").at(-1);
await Deno.writeTextFile(manifestPath, `${JSON.stringify(manifest, null, 2)}\n`);
await Deno.mkdir(resolve(output, ".."), { recursive: true });
await tar(stage, "-czf", output, "package");
console.error(`Packed ${output}`);
