import { scratchFolder } from "./scratch.ts";

/** A config folder that outlives one run. Text is written as it is. */
export async function configHome(content?: object | string) {
  const text = typeof content === "object" ? JSON.stringify({ formatVersion: 1, ...content }) : content;
  const folder = await scratchFolder(text === undefined ? {} : { "dmsh/config.json": text });
  return { ...folder, file: folder.join("dmsh", "config.json"), env: { XDG_CONFIG_HOME: folder.path } };
}
