// The text of `--help`, from the catalogue of flags.
import { type Flag, SECTIONS, UNAVAILABLE_FLAGS } from "./catalog.ts";

export interface ListedFlag extends Flag {
  name: string;
  /** As in `-f, --file FILE`. */
  usage: string;
  summary: string;
}

const USAGE_WIDTH = 34;
/** As many words as fit beside a flag. */
const SUMMARY_LINE = /\S.{0,71}(?!\S)/g;

/** The flags of a section that have a summary. A switch that is on by default is listed as it is turned off. */
export function listed(flags: Record<string, Flag>): ListedFlag[] {
  return Object.entries(flags).flatMap(([name, flag]) => {
    const { short, summary, isOnByDefault, placeholder = isOnByDefault ? "=false" : "" } = flag;
    return summary ? [{ ...flag, name, summary, usage: `${short ? `-${short}, ` : ""}--${name}${placeholder}` }] : [];
  });
}

function row({ usage, summary }: ListedFlag): string {
  return `  ${usage.padEnd(USAGE_WIDTH)} ${summary.match(SUMMARY_LINE)!.join("\n".padEnd(USAGE_WIDTH + 4))}`;
}

const sections = SECTIONS.map(({ title, note, flags }) =>
  [note ? `${title} (${note})` : title, ...listed(flags).map(row)].join("\n")
);

/** What `--help` prints. */
export const USAGE: string = `dmsh: a MongoDB shell for Deno

Usage: dmsh [options] [address] [scripts]

The address is a database name, host[:port][/database], the path of a Unix socket, or a mongodb:// or
mongodb+srv:// URI. The default is 127.0.0.1:27017/test. With no script and no --eval, a prompt opens.

  dmsh --local                               a prompt on a private server of your own
  dmsh db.example.com/shop -u ann            log in; the password is asked for
  dmsh @prod                                 a connection that is named in the config file
  dmsh shop --eval 'db.orders.findOne()'     print one result and exit
  dmsh shop --allow-write=out export.js      run a script that may write to ./out

${sections.join("\n\n")}

Not available on Deno: ${Object.keys(UNAVAILABLE_FLAGS).map((name) => `--${name}`).join(", ")}

Environment
  DMSH_PASSWORD                      The password, when a user is named without one
  DMSH_ALLOW                         Permission flags, as they would be written here
  DMSH_MONGOD                        The mongod that --local starts
`;
