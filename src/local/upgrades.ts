// Which release may take over data from another, and what to do where it may not.
import { compareVersions, seriesOf } from "./version.ts";

/** The data to open. It has no version if it is yet to be made, or if its record is lost. */
export interface Data {
  folder: string;
  /** Of the server that last opened it. */
  version: string | undefined;
  /** Its feature compatibility version, as last seen. A shell that was killed may have changed it since. */
  featureVersion?: string;
}

/** The server's `featureCompatibilityVersion`. It has a target while it changes, and after a change was cut short. */
export interface FeatureState {
  version: string;
  targetVersion?: string;
  previousVersion?: string;
}

const nextMajor = (version: string): string => `${parseInt(version) + 1}.0`;

/** MongoDB upgrades data as far as the next major release: from 8.0 to 8.2 or 9.0, and no further. */
function isStepUp(from: string, to: string): boolean {
  return compareVersions(seriesOf(from), seriesOf(to)) < 0 && compareVersions(seriesOf(to), nextMajor(from)) <= 0;
}

/** The release that can still open the data, as the upgrade from it was never finished. */
function earlierRelease({ version, featureVersion }: Data): string | undefined {
  return version && featureVersion && isStepUp(featureVersion, version) ? featureVersion : undefined;
}

/** Servers from 7.0 on need `confirm`, and earlier ones refuse it. */
function featureCommand(featureVersion: string, serverVersion: string): string {
  const confirm = compareVersions(serverVersion, "7.0") >= 0 ? ", confirm: true" : "";
  return `db.adminCommand({ setFeatureCompatibilityVersion: "${featureVersion}"${confirm} })`;
}

/** What it would be for a server of another release series to open the data, if it can. */
export function moveTo(version: string, data: Data): "upgrade" | "return" | undefined {
  if (data.version === undefined) return undefined;
  const earlier = earlierRelease(data);
  if (seriesOf(version) === earlier) return "return";
  if (isStepUp(data.version, version) && isStepUp(earlier ?? data.version, version)) return "upgrade";
}

/** How to get at data of a known version. `refused` is the version of a server that could not. */
export function wayToData(data: Data & { version: string }, refused?: string): string {
  const series = seriesOf(data.version);
  const earlier = earlierRelease(data);
  if (refused === undefined || compareVersions(seriesOf(refused), series) <= 0) {
    return `Set DMSH_MONGOD to a mongod ${series}${earlier ? ` or ${earlier}` : ""}, ` +
      "or start afresh in another folder with --local=DIR.";
  }
  return earlier
    ? `Finish the upgrade from ${earlier} first: set DMSH_MONGOD to a mongod ${series}, ` +
      `and run ${featureCommand(series, series)}`
    : `Set DMSH_MONGOD to a mongod ${series}, or upgrade one major release at a time, first to ${nextMajor(series)}.`;
}

/** What the user should know of the feature version, once a server has opened the data. */
export function noteOnFeatures(state: FeatureState, version: string, before: Data): string | undefined {
  if (state.targetVersion !== undefined) {
    return `A change of the data's feature version to ${state.targetVersion} was cut short. ` +
      `To finish it, run ${featureCommand(state.targetVersion, version)}`;
  }
  if (moveTo(version, before) !== "upgrade" || !isStepUp(state.version, version)) return undefined;
  return `The data keeps the features of ${state.version}, and can go back to that release, ` +
    `until you run ${featureCommand(seriesOf(version), version)}`;
}

/** Why a server refused the data and the way out, if its log quotes the data's feature version. */
export function explainRefusal(fault: string, version: string, data: Data): string | undefined {
  const stored = fault.match(/\{ _id: "featureCompatibilityVersion",[^}]*\}/)?.[0];
  const field = (name: keyof FeatureState): string | undefined =>
    stored?.match(new RegExp(` ${name}: "(\\d+\\.\\d+)"`))?.[1];
  const [featureVersion, target] = [field("version"), field("targetVersion")];
  if (featureVersion === undefined) return undefined;
  const refusal = `MongoDB ${version} cannot open the data in ${data.folder}`;
  if (target !== undefined) {
    const server = field("previousVersion") ?? target;
    return `${refusal}, as a change of its feature version was cut short. ` +
      `Set DMSH_MONGOD to a mongod ${server}, and run ${featureCommand(target, server)}`;
  }
  const opener = data.version && compareVersions(data.version, featureVersion) > 0 ? data.version : featureVersion;
  const wayOut = wayToData({ folder: data.folder, version: opener, featureVersion }, version);
  return `${refusal}, whose feature version is ${featureVersion}. ${wayOut}`;
}
