// Writes completions/ from the catalogue of flags. A test fails while those files are out of date.
import { join } from "node:path";
import { SECTIONS } from "../src/cli/flags/catalog.ts";
import { listed } from "../src/cli/flags/usage.ts";
import { PROJECT } from "./run-deno.ts";

const NOTE = "# Written by `deno task completions`: change src/cli/flags/catalog.ts, not this file.";

interface Flag {
  name: string;
  short?: string;
  takes: "switch" | "value" | "optional value";
  summary: string;
  /** What can be offered for its value. */
  values?: readonly string[] | "files" | "folders" | "programs";
}

const BY_PLACEHOLDER: Record<string, Flag["values"]> = {
  FILE: "files",
  PATHS: "files",
  DIR: "folders",
  PROGRAMS: "programs",
  COMMAND: "programs",
};

/** The flags that `--help` lists. It leaves out those that are refused or do nothing. */
export function documentedFlags(): Flag[] {
  return SECTIONS.flatMap(({ flags }) => listed(flags)).map((flag) => ({
    ...flag,
    name: flag.isOnByDefault ? `${flag.name}=false` : flag.name,
    takes: flag.takes === "values" ? "value" : flag.takes,
    values: flag.choices ?? flag.suggestions ?? BY_PLACEHOLDER[flag.placeholder?.replace(/\W/g, "") ?? ""],
  }));
}

const spellings = ({ name, short }: Flag): string[] => [`--${name}`, ...short ? [`-${short}`] : []];

function bash(flags: Flag[]): string {
  const offer = ({ values }: Flag): string => {
    if (typeof values === "object") return `options=(-W '${values.join(" ")}')`;
    return values ? `options=(${{ files: "-f", folders: "-d", programs: "-c" }[values]})` : "return";
  };
  const branches = flags.filter(({ takes }) => takes !== "switch").map((flag) => {
    const patterns = [`--${flag.name}=`, ...flag.takes === "value" ? spellings(flag) : []];
    return `    ${patterns.join(" | ")}) ${offer(flag)} ;;`;
  });
  return `${NOTE}
_dmsh() {
  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD - 1]} options match
  COMPREPLY=()
  # bash cuts --flag=value into three words.
  if [[ $word == = ]]; then
    before+== word=
  elif [[ $before == = ]]; then
    before=\${COMP_WORDS[COMP_CWORD - 2]}=
  fi
  case $before in
${branches.join("\n")}
    --*=) options=(-W 'true false') ;;
    *)
      options=(-f)
      [[ $word == -* ]] && options=(-W '
        ${flags.map(({ name }) => `--${name}`).join("\n        ")}
      ')
      ;;
  esac
  # Without this, a folder gets no slash and a name with a blank no quoting. bash 3 has no compopt.
  [[ \${options[0]} == -[fd] ]] && compopt -o filenames 2>/dev/null
  while IFS= read -r match; do COMPREPLY+=("$match"); done < <(compgen "\${options[@]}" -- "$word")
}
complete -F _dmsh dmsh
`;
}

function zsh(flags: Flag[]): string {
  const actions = { files: "_files", folders: "_files -/", programs: "_command_names -e" };
  const specs = flags.flatMap((flag) => {
    const { takes, values, summary } = flag;
    const action = typeof values === "object" ? `(${values.join(" ")})` : values ? actions[values] : " ";
    return spellings(flag).map((spelling) => {
      const isLong = spelling.startsWith("--");
      // An optional value must be attached, and a short flag takes none.
      const [joint, value] = takes === "value"
        ? [isLong ? "=" : "+", `:value:${action}`]
        : takes === "optional value" && isLong
        ? ["=-", `::value:${action}`]
        : ["", ""];
      const spec = `*${spelling.replace("=", "\\=")}${joint}[${summary.replace(/[[\]:\\]/g, "\\$&")}]${value}`;
      return `'${spec.replaceAll("'", "'\\''")}'`;
    });
  });
  return `#compdef dmsh\n${NOTE}\n${["_arguments -S", ...specs, "'*:address or script:_files'"].join(" \\\n  ")}\n`;
}

function fish(flags: Flag[]): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const lists = { folders: "(__fish_complete_directories)", programs: "(__fish_complete_command)" };
  const lines = flags.map(({ name, short, takes, values, summary }) => {
    const list = typeof values === "object" ? values.join(" ") : values && values !== "files" && lists[values];
    return [
      `complete -c dmsh -l ${name}`,
      short && `-s ${short}`,
      takes === "value" && "-r",
      takes !== "switch" && (values === "files" ? "-F" : "-f"),
      list && `-a ${quoted(list)}`,
      `-d ${quoted(summary)}`,
    ].filter(Boolean).join(" ");
  });
  return `${NOTE}\n${lines.join("\n")}\n`;
}

/** The text of each file in completions/, by its name. */
export function completionFiles(): Record<string, string> {
  const flags = documentedFlags();
  return { "dmsh.bash": bash(flags), "_dmsh": zsh(flags), "dmsh.fish": fish(flags) };
}

if (import.meta.main) {
  for (const [name, text] of Object.entries(completionFiles())) {
    await Deno.writeTextFile(join(PROJECT, "completions", name), text);
  }
}
