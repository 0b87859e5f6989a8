// What a first run takes over from mongosh. Its files are only read.
import { join } from "node:path";
import process from "node:process";
import { homeFolder } from "../../base/folders.ts";
import { DEFAULTS, faultOf, isSettingName } from "../../shell/config/options.ts";
import type { SettingsStore } from "../../shell/config/store.ts";

async function read(name: string): Promise<string> {
  const [base, folder] = Deno.build.os === "windows" ? [process.env.APPDATA, "mongodb"] : [homeFolder(), ".mongodb"];
  return base ? await Deno.readTextFile(join(base, folder, "mongosh", name)).catch(() => "") : "";
}

/** Oldest first. The file has them newest first, and the lines of a paste last first, with `\r` between them. */
export async function mongoshHistory(): Promise<string[]> {
  const entries = (await read("mongosh_repl_history")).split(/\r?\n/).filter((line) => line.trim() !== "");
  return entries.reverse().map((entry) => entry.split("\r").reverse().join("\n").trimEnd());
}

/** The file is Extended JSON, in which an infinite depth is a wrapped number. */
function storedSettings(text: string): [string, unknown][] {
  try {
    return Object.entries(
      JSON.parse(text, (_key, value) => value?.$numberDouble ? Number(value.$numberDouble) : value),
    );
  } catch {
    return [];
  }
}

/** Copies the settings that this shell has too, but for those set here already. Gives how many they were. */
export async function importSettings(settings: SettingsStore): Promise<number> {
  let count = 0;
  for (const [name, value] of storedSettings(await read("config"))) {
    if (!isSettingName(name) || faultOf(name, value) !== undefined) continue;
    if (value === DEFAULTS[name] || settings.values[name] !== DEFAULTS[name]) continue;
    await settings.set(name, value);
    count++;
  }
  return count;
}
