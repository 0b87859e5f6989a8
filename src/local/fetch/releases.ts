// The builds of MongoDB Community Server, and which of them runs on a given machine.
import { parseEnv } from "node:util";
import { compareVersions } from "../version.ts";

export interface Machine {
  os: string;
  arch: "x86_64" | "aarch64";
  kernel: string;
  /** The text of /etc/os-release. */
  osRelease: string;
}

export interface Release {
  version: string;
  /** Below the download site's root. */
  archive: string;
}

/** Newest first. Where a release has no build for a system, the one for the system's predecessor is used. */
const VERSIONS: { version: string; substitutes: Record<string, string> }[] = [
  { version: "8.0.34", substitutes: {} },
  { version: "7.0.45", substitutes: { ubuntu2404: "ubuntu2204", rhel93: "rhel90" } },
];

const UBUNTU_BY_CODENAME: Record<string, number> = { bionic: 18, focal: 20, jammy: 22 };

function linuxTarget({ arch, osRelease }: Machine): string | undefined {
  const { ID = "", ID_LIKE = "", VERSION_ID = "", UBUNTU_CODENAME = "" } = parseEnv(osRelease) as Record<
    string,
    string
  >;
  const family = [ID, ...ID_LIKE.split(" ")];
  const major = parseInt(VERSION_ID);
  if (ID === "alpine") return undefined;
  if (ID === "amzn") return major >= 2023 ? "amazon2023" : undefined;
  if (family.includes("ubuntu")) {
    const year = ID === "ubuntu" ? major : UBUNTU_BY_CODENAME[UBUNTU_CODENAME] ?? 24;
    return year >= 24 ? "ubuntu2404" : year >= 22 ? "ubuntu2204" : year >= 20 ? "ubuntu2004" : undefined;
  }
  if (ID === "debian" && major < 12) return major === 11 ? "ubuntu2004" : undefined;
  if (ID === "debian" && arch === "x86_64") return "debian12";
  if (family.includes("rhel") || ID === "ol") return major >= 9 ? "rhel93" : major === 8 ? "rhel8" : undefined;
  if (family.includes("suse") && major === 15 && arch === "x86_64") return "suse15";
  // It needs only glibc, OpenSSL 3 and libcurl, which other current systems have too.
  return "ubuntu2204";
}

/** MongoDB 8 does not start on these Linux kernels. */
function kernelRefuses(version: string, { os, kernel }: Machine): boolean {
  const numbers = kernel.match(/^[\d.]*/)![0];
  return os === "linux" && version.startsWith("8.") &&
    compareVersions(numbers, "6.19") >= 0 && compareVersions(numbers, "7.0.14") < 0;
}

/** The releases that run on a machine, newest first. */
export function releasesFor(machine: Machine): Release[] {
  const { os, arch } = machine;
  const target = os === "linux" ? linuxTarget(machine) : undefined;
  if (os !== "darwin" && target === undefined) return [];
  return VERSIONS.filter(({ version }) => !kernelRefuses(version, machine)).map(({ version, substitutes }) => ({
    version,
    archive: target === undefined
      ? `osx/mongodb-macos-${arch === "aarch64" ? "arm64" : arch}-${version}.tgz`
      : `linux/mongodb-linux-${arch}-${substitutes[target] ?? target}-${version}.tgz`,
  }));
}

export async function thisMachine(): Promise<Machine> {
  const osRelease = await Deno.readTextFile("/etc/os-release").catch(() => "");
  return { os: Deno.build.os, arch: Deno.build.arch, kernel: Deno.osRelease(), osRelease };
}
