// What completion and the reference need to know of each flag: its form from the flag table, and its words from `--help`.
import { FLAGS, type FlagSpec } from "../src/cli/flags-table.ts";
import { USAGE } from "../src/cli/usage.ts";

export interface Flag extends Pick<FlagSpec, "takes" | "short"> {
  name: string;
  /** As `--help` writes it: `-f, --file FILE`. */
  usage: string;
  /** The heading that `--help` lists it under. */
  section: string;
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

/** Values worth offering, for flags that take others too. */
const SUGGESTIONS: Record<string, string[]> = {
  authenticationMechanism: "SCRAM-SHA-256 SCRAM-SHA-1 MONGODB-X509 PLAIN MONGODB-AWS GSSAPI MONGODB-OIDC".split(" "),
  oidcFlows: ["auth-code", "device-auth"],
  tlsDisabledProtocols: ["TLS1_0", "TLS1_1", "TLS1_2", "TLS1_3"],
  apiVersion: ["1"],
};

/** `  -f, --file FILE      Run a script`: the name, the placeholder, and a summary that may go on in the next line. */
const HELP_LINE = /^ {2}(?:-\w, )?--([\w-]+)(\S*(?: \S+)??)(?: {2,}|(?<=^.{36}) )(\S.*(?:\n {30,}\S.*)*)/gm;

/** The flags that `--help` lists. It leaves out those that are refused or do nothing. */
export function documentedFlags(): Flag[] {
  return [...USAGE.matchAll(HELP_LINE)].map(({ 1: name, 2: placeholder, 3: summary, index }) => {
    if (!Object.hasOwn(FLAGS, name)) throw new Error(`--help lists --${name}, which is not in the flag table`);
    const { takes, short, choices } = FLAGS[name];
    const values = choices ?? SUGGESTIONS[name] ?? BY_PLACEHOLDER[placeholder.replace(/\W/g, "")];
    // A switch that is on by default is listed in the form that turns it off.
    const offered = placeholder === "=false" ? name + placeholder : name;
    const usage = `${short ? `-${short}, ` : ""}--${name}${placeholder}`;
    const section = USAGE.slice(0, index).match(/^\w[\w -]*\w/gm)!.at(-1)!;
    return { name: offered, usage, section, takes, short, values, summary: summary.replace(/\s+/g, " ") };
  });
}
