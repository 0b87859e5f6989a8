// Where dmsh keeps a user's files. Nothing here creates a folder.
// The shell keeps `process.env` as it was at its start, so no script can move one of these.
import { isAbsolute, join, resolve } from "node:path";
import process from "node:process";

const APP = "dmsh";

/** Where one kind of folder lies, relative to the home folder unless a variable says otherwise. */
interface FolderKind {
  xdgVariable: string;
  unix: string;
  macos: string;
  windowsVariable: "APPDATA" | "LOCALAPPDATA";
  windowsLeaf: string;
}

// The XDG specification says to ignore a relative path: it would scatter files over working folders.
function folderIn(variable: string): string | undefined {
  const value = process.env[variable];
  return value && isAbsolute(value) ? value : undefined;
}

function underHome(...parts: string[]): string | undefined {
  const home = homeFolder();
  return home && join(home, ...parts);
}

function locate(kind: FolderKind): string | undefined {
  const chosen = folderIn(kind.xdgVariable);
  if (chosen) return join(chosen, APP);
  if (Deno.build.os !== "windows") return underHome(Deno.build.os === "darwin" ? kind.macos : kind.unix, APP);
  const base = folderIn(kind.windowsVariable) ??
    underHome("AppData", kind.windowsVariable === "APPDATA" ? "Roaming" : "Local");
  return base && join(base, APP, kind.windowsLeaf);
}

/** The user's home folder, or undefined when there is none, as in some containers. */
export function homeFolder(): string | undefined {
  return (Deno.build.os === "windows" ? folderIn("USERPROFILE") : undefined) ?? folderIn("HOME");
}

/** The folder for what the user would miss: history, and the data of `--local`. */
export function dataFolder(): string | undefined {
  return locate({
    xdgVariable: "XDG_DATA_HOME",
    unix: ".local/share",
    macos: "Library/Application Support",
    windowsVariable: "LOCALAPPDATA",
    windowsLeaf: "data",
  });
}

/** The folder for settings. */
export function configFolder(): string | undefined {
  return locate({
    xdgVariable: "XDG_CONFIG_HOME",
    unix: ".config",
    macos: "Library/Application Support",
    windowsVariable: "APPDATA",
    windowsLeaf: "",
  });
}

/** The folder for what can be fetched or computed again. */
export function cacheFolder(): string | undefined {
  return locate({
    xdgVariable: "XDG_CACHE_HOME",
    unix: ".cache",
    macos: "Library/Caches",
    windowsVariable: "LOCALAPPDATA",
    windowsLeaf: "cache",
  });
}

/** The folder in which the user installs optional packages. The host runs the code that is there. */
export function packagesFolder(): string {
  if (process.env.DMSH_PACKAGES) return resolve(process.env.DMSH_PACKAGES);
  const shared = Deno.build.os === "windows" ? folderIn("ProgramFiles") ?? "C:\\Program Files" : "/usr/local/share";
  return join(dataFolder() ?? join(shared, APP), "packages");
}

/** The system's folder for temporary files. */
export function temporaryFolder(): string {
  if (Deno.build.os !== "windows") return folderIn("TMPDIR") ?? "/tmp";
  return folderIn("TEMP") ?? folderIn("TMP") ?? join(folderIn("SystemRoot") ?? "C:\\Windows", "Temp");
}
