// The catalogues of flags, topics and formats are typed against their code. This breaks a copy, and checks its types.
import { join } from "node:path";
import { copySources } from "../../scripts/copy-sources.ts";
import { TOPICS } from "../../src/catalog/topics.ts";
import { assert } from "../support/assert.ts";
import { runCommand } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";

/** Text to insert after a mark in a file of src/, and the error that it must cause. */
type Fault = [file: string, mark: string, insertion: string, error: RegExp];

/** Checks only the flags, the formats and one file of readers, since the whole tree takes long. */
async function assertTypeErrors(readers: string, faults: Fault[]): Promise<void> {
  await using folder = await scratchFolder();
  const config = copySources(folder.path);
  const source = (file: string): string => join(folder.path, "src", file);
  for (const [file, mark, insertion] of faults) {
    const text = await Deno.readTextFile(source(file));
    assert.ok(text.includes(mark), `${file} has no ${mark}`);
    await Deno.writeTextFile(source(file), text.replace(mark, mark + insertion));
  }
  const check = [Deno.execPath(), "check", "--config", config, source("cli/flags/catalog.ts"), source(readers)];
  const { stderr } = await runCommand(check, { env: { NO_COLOR: "1" } });
  for (const [, , , error] of faults) assert.match(stderr, error);
}

Deno.test("code without its entry in a catalogue is a type error", () =>
  assertTypeErrors("sandbox/globals/show.ts", [
    ["cli/flags/invocation.ts", "interface PlainFlags {", "newFlag: boolean;", /'newFlag' is missing/],
    ["cli/flags/invocation.ts", "interface ConnectionFlags {", "newOption?: string;", /'newOption' is missing/],
    ["sandbox/globals/show.ts", "Reader<DataOf<Name>> } = {", "*newTopic() {},", /'newTopic' does not exist/],
    ["formats/writer.ts", "type OutputFormat =", `"newFormat" |`, /'newFormat' is missing[^\n]*Format>/],
  ]));

Deno.test("an entry without its code, or one that does not fit its code, is a type error", () =>
  assertTypeErrors("api/show/readers.ts", [
    ["cli/flags/catalog.ts", "const OUTPUT = {", `oldFlag: toggle("Gone"),`, /'oldFlag' does not exist/],
    ["cli/flags/invocation.ts", "  bail: boolean", " | never[]", /'"switch"' is not assignable/],
    [
      "catalog/topics.ts",
      "const ENTRIES = {",
      `oldTopic: { summary: "" },`,
      /'oldTopic' is missing/,
    ],
    ["catalog/formats.ts", "Format> = {", `oldFormat: { summary: "" },`, /'oldFormat' does not exist/],
  ]));

Deno.test("both names of each view are those of one module", async () => {
  for (const [name, { view }] of Object.entries(TOPICS)) {
    if (view !== undefined) assert.ok(await import(view.url) === await view.load(), name);
  }
});
