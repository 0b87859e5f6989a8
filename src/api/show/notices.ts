// The banners shown on connecting, such as startup warnings. If the server refuses the command, there is no banner.
import { type Document, MongoServerError } from "mongodb";
import type { Banner } from "../../inspect/show/banner.ts";
import { SCOPE } from "../api-object.ts";
import { sendRead } from "../commands.ts";
import { parseUri } from "../connecting/uri.ts";
import type { Database } from "../database/database.ts";

const NON_GENUINE_HOSTS = /\.(cosmos\.azure\.com|docdb(-elastic)?\.amazonaws\.com|firestore\.goog)\.?(:\d+)?$/i;

async function unlessRefused(request: Promise<Document>): Promise<Document> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof MongoServerError) return {};
    throw error;
  }
}

/** Servers log JSON from 4.4 on, and plain lines before. */
function readableLine(line: string): string {
  try {
    const { t, msg } = JSON.parse(line);
    return `${t.$date}: ${msg}`;
  } catch {
    return line.trimEnd();
  }
}

export async function startupWarnings(database: Database): Promise<Banner | null> {
  const { log = [] } = await unlessRefused(sendRead(database[SCOPE], "admin", { getLog: "startupWarnings" }));
  if (log.length === 0) return null;
  const content = log.map(readableLine).join("\n");
  return { header: "The server generated these startup warnings when booting", content };
}

export async function automationNotices(database: Database): Promise<Banner | null> {
  const { automationServiceDescriptor: service } = await unlessRefused(database.hello());
  if (!service) return null;
  return {
    content: `This server is managed by automation service '${service}'.\n` +
      "Many administrative actions are inappropriate, and may be automatically reverted.",
  };
}

/** Judges by the names of the hosts, and by the fields that some other products add to `buildInfo`. */
export function isNonGenuine(hosts: string[], buildInfo: Document): boolean {
  const isForeign = (field: string): boolean => field === "_t" || field.startsWith("ferretdb");
  return hosts.some((host) => NON_GENUINE_HOSTS.test(host)) || Object.keys(buildInfo).some(isForeign);
}

export async function nonGenuineNotice(database: Database): Promise<Banner | null> {
  const { hosts } = parseUri(database[SCOPE].connection.target.uri);
  if (!isNonGenuine(hosts, await unlessRefused(database.serverBuildInfo()))) return null;
  return {
    header: "Warning: Non-Genuine MongoDB Detected",
    content: "This server seems to be another product that imitates MongoDB.\n" +
      "Some commands may be missing, or may not do what MongoDB's manual says.",
  };
}
