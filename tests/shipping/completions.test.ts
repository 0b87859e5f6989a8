import { completionFiles, documentedFlags } from "../../scripts/completions.ts";
import { USAGE } from "../../src/cli/flags/usage.ts";
import { assert } from "../support/assert.ts";
import { PROJECT } from "../support/run.ts";
import { startTerminal } from "../support/terminal.ts";

Deno.test("completions/ is up to date", async () => {
  for (const [name, text] of Object.entries(completionFiles())) {
    const isCurrent = await Deno.readTextFile(`${PROJECT}completions/${name}`) === text;
    assert.ok(isCurrent, `completions/${name} is out of date: run deno task completions`);
  }
});

Deno.test("every flag that --help lists is offered, with its words", () => {
  const flags = documentedFlags();
  const listed = [...USAGE.matchAll(/^ {2}(?:-\w, )?--([\w-]+)/gm)].map(([, name]) => name);
  assert.deepEqual(flags.map(({ name }) => name.replace("=false", "")), listed);
  assert.deepEqual(flags.filter(({ summary }) => !/^[A-Z]\S+ /.test(summary) && !/^A /.test(summary)), []);
});

Deno.test("Tab completes flags, their values and files in bash", async () => {
  const files = {
    "rc": `PS1='$ '; dmsh() { printf '<%s>' "$@"; echo; }; source '${PROJECT}completions/dmsh.bash'`,
    "my script.js": "",
    "data/file": "",
    "data.txt": "",
  };
  await using terminal = await startTerminal([], { command: ["bash", "--noprofile", "--rcfile", "rc", "-i"], files });
  await terminal.sees("$ ");
  for (
    const [typed, words] of [
      ["--nod\t--format c\t", "<--nodb><--format><csv>"],
      ["--json=r\t--authenticationMechanism=PL\t", "<--json=relaxed><--authenticationMechanism=PLAIN>"],
      ["--local=da\t", "<--local=data/>"],
      ["--json my\t", "<--json><my script.js>"],
      ["--eval my\t", "<--eval><my>"],
    ]
  ) {
    await terminal.enter(`dmsh ${typed}`);
    await terminal.sees(words);
  }
});
