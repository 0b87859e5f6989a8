// A recorded group: `name.js` calls check(), and `name.out` is what mongosh printed for it.
import { freePort } from "../support/mongod.ts";
import { runShell, type Settings, startServer, type Verdict } from "./harness.ts";

const PRELUDE = Deno.readTextFileSync(new URL("prelude.js", import.meta.url));
const HOUR_MS = 3_600_000;

const recordingOf = (path: string): string => path.replace(/js$/, "out");

/** Drops what differs between two right runs. mongosh prints warnings on stdout; ours go to stderr. */
function normalize(text: string, port: number): string {
  const isFresh = (ms: number) => Math.abs(Date.now() - ms) < HOUR_MS;
  return text
    .replace(/^(DeprecationWarning|Warning|MongoshWarning): .*\n(See https:.*\n)?/gm, "")
    .replaceAll(`127.0.0.1:${port}`, "127.0.0.1:PORT")
    .replace(/ObjectId\('(\w{8})\w+'\)/g, (all, time) => isFresh(parseInt(time, 16) * 1000) ? "ObjectId(new)" : all)
    .replace(/ISODate\('([^']+)'\)/g, (all, time) => isFresh(Date.parse(time)) ? "ISODate(now)" : all);
}

async function outputOf(path: string, { shell, seconds }: Settings): Promise<string> {
  const source = await Deno.readTextFile(path);
  const kind = source.match(/^\/\/ server: (.*)/m)?.[1] ?? "standalone";
  await using server = kind === "none" ? null : await startServer({ replicaSet: kind === "replica set" });
  const target = server ? `${server.uri("shop")}?directConnection=true` : "--nodb";
  const { stdout, stderr, exit } = await runShell(
    [...shell, target, "--quiet", "--norc", "--deepInspect", "prelude.js", "case.js"],
    { files: { "prelude.js": PRELUDE, "case.js": source.replaceAll("SPARE_PORT", `${freePort()}`) } },
    seconds,
  );
  return normalize(stdout, server?.port ?? 0) + `## ends cleanly\nexit ${exit}\n${exit === 0 ? "" : stderr}`;
}

function byLabel(text: string): Map<string, string> {
  return new Map(text.split(/^## /m).slice(1).map((part) => [part.split("\n", 1)[0], part.replace(/.*\n/, "")]));
}

export async function checkScript(path: string, settings: Settings): Promise<Verdict[]> {
  const expected = byLabel(await Deno.readTextFile(recordingOf(path)));
  const actual = byLabel(await outputOf(path, settings));
  return [...expected].map(([label, want]) => {
    const got = actual.get(label) ?? "(never reached)\n";
    return got === want ? { label } : { label, failure: `expected:\n${want}got:\n${got}` };
  });
}

/** Records a script's output, then runs it again: a check whose output varies from run to run fails. */
export async function recordScript(path: string, settings: Settings): Promise<Verdict[]> {
  const text = await outputOf(path, settings);
  if (!text.endsWith("exit 0\n")) throw new Error(`${path} did not end cleanly:\n${text.slice(-2000)}`);
  await Deno.writeTextFile(recordingOf(path), text);
  return await checkScript(path, settings);
}
