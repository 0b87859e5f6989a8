import { readdirSync, readFileSync } from "node:fs";
import { PROJECT } from "../support/run.ts";

export const CODE_BLOCK = /^```(\w*)\n([^]*?)^```/gm;

/** The text of a page, given its path from the project's root. */
export function readPage(path: string): string {
  return readFileSync(PROJECT + path, "utf8").replaceAll("\r\n", "\n");
}

/** The paths of the Markdown files in a folder and below it. */
export function pagesIn(folder: string): string[] {
  const names = readdirSync(PROJECT + folder, { recursive: true, encoding: "utf8" });
  return names.filter((name) => name.endsWith(".md")).map((name) => `${folder}/${name}`).sort();
}
