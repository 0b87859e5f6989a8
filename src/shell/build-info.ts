import process from "node:process";
import { COMPATIBLE_VERSION, VERSION } from "../base/version.ts";
import { INSTALLED_DRIVER_VERSION } from "../driver/version.ts";

export interface BuildInfo {
  version: string;
  mongoshVersion: string;
  distributionKind: "compiled" | "packaged" | "unpackaged";
  runtimeArch: string;
  runtimePlatform: string;
  denoVersion: string;
  nodeVersion: string;
  deps: { nodeDriverVersion: string };
}

/** What `buildInfo()` and `--build-info` report. */
export function buildInfo(): BuildInfo {
  return {
    version: VERSION,
    mongoshVersion: COMPATIBLE_VERSION,
    distributionKind: Deno.build.standalone
      ? "compiled"
      : import.meta.url.startsWith("file:")
      ? "unpackaged"
      : "packaged",
    runtimeArch: process.arch,
    runtimePlatform: process.platform,
    denoVersion: Deno.version.deno,
    nodeVersion: process.version,
    deps: { nodeDriverVersion: INSTALLED_DRIVER_VERSION },
  };
}
