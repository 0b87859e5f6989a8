import { MongoshRuntimeError } from "../errors.ts";

/** Earlier releases do not know all the permissions that the sandbox is started with. */
const OLDEST = [2, 9, 4];

/** Throws if this Deno is too old for the sandbox, which would otherwise fail in words that name no way out. */
export function requireRecentDeno(version: string = Deno.version.deno): void {
  const parts = version.split(".").map((part) => parseInt(part, 10));
  const deciding = OLDEST.findIndex((part, index) => part !== parts[index]);
  if (deciding === -1 || parts[deciding] > OLDEST[deciding]) return;
  throw new MongoshRuntimeError(
    `dmsh needs Deno ${OLDEST.join(".")} or newer, and this is ${version}: run "deno upgrade", or install a newer Deno`,
  );
}
