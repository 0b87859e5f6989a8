import { existsSync } from "node:fs";
import { posix } from "node:path";
import { assert } from "../support/assert.ts";
import { PROJECT } from "../support/run.ts";
import { CODE_BLOCK, pagesIn, readPage } from "./pages.ts";

const PAGES = ["README.md", "CONTRIBUTING.md", ...pagesIn("docs"), ...pagesIn("tests")];

/** The anchors that GitHub makes of a page's headings. */
function anchorsOf(page: string): string[] {
  const headings = readPage(page).replace(CODE_BLOCK, "").matchAll(/^#+ (.*)/gm);
  return [...headings].map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

/** A page's links within the project, with their paths from its root. */
function linksOf(page: string): { path: string; anchor?: string }[] {
  const prose = readPage(page).replace(CODE_BLOCK, "").replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, file, anchor]) => ({
    path: file === "" ? page : posix.join(posix.dirname(page), file),
    anchor,
  }));
}

Deno.test("every link leads to a file, and to a heading if it names one", () => {
  const broken = PAGES.flatMap((page) =>
    linksOf(page)
      .filter(({ path, anchor }) => !existsSync(PROJECT + path) || (anchor && !anchorsOf(path).includes(anchor)))
      .map(({ path, anchor = "" }) => `${page} links to ${path}#${anchor}`)
  );
  assert.deepEqual(broken, []);
});

Deno.test("every page can be reached from the README", () => {
  const reached = new Set(["README.md"]);
  for (const page of reached) {
    for (const { path } of linksOf(page)) if (PAGES.includes(path)) reached.add(path);
  }
  assert.deepEqual(PAGES.filter((page) => !reached.has(page)), []);
});

Deno.test("no page outside the reference passes 16 KB", () => {
  const isTooLong = (page: string) => new TextEncoder().encode(readPage(page)).length > 16_000;
  assert.deepEqual(PAGES.filter((page) => !page.startsWith("docs/reference/") && isTooLong(page)), []);
});

Deno.test("the guide is under 8,000 words", () => {
  const words = pagesIn("docs/guide").flatMap((page) => readPage(page).match(/\S+/g)).length;
  assert.ok(words < 8000, `The guide has ${words} words`);
});
