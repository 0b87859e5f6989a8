// How a shell reaches the server's socket, whatever the path of its folder.
import { join } from "node:path";
import process from "node:process";
import { NAMES } from "./folder.ts";

export interface Address {
  socket: string;
  uri: string;
  /** A temporary folder that holds only a link to the socket. Whoever asked for the address removes it. */
  aliasFolder?: string;
}

// A socket's path has room for 103 bytes on macOS, and the driver misreads hosts with characters such as `%` and `,`.
function isReachable(socket: string): boolean {
  return /^\/[\w ./-]{1,100}$/.test(socket);
}

function addressAt(socket: string): Address {
  // The replica set names its member by a relative path, which a client cannot reach: so it must connect directly.
  return { socket, uri: `mongodb://${encodeURIComponent(socket)}/?directConnection=true` };
}

export async function makeAddress(folder: string): Promise<Address> {
  const socket = join(folder, NAMES.socket);
  if (isReachable(socket)) return addressAt(socket);
  const prefix = "dmsh-";
  const hasRoom = (parent: string) => isReachable(join(parent, prefix + "x".repeat(16), NAMES.socket));
  const parents = [process.env.XDG_RUNTIME_DIR, process.env.TMPDIR].filter((dir) => dir && hasRoom(dir));
  let aliasFolder: string | undefined;
  for (const dir of parents) aliasFolder ??= await Deno.makeTempDir({ dir, prefix }).catch(() => undefined);
  aliasFolder ??= await Deno.makeTempDir({ dir: "/tmp", prefix });
  await Deno.chmod(aliasFolder, 0o700);
  await Deno.symlink(socket, join(aliasFolder, NAMES.socket));
  return { ...addressAt(join(aliasFolder, NAMES.socket)), aliasFolder };
}

export async function accepts({ socket }: Address): Promise<boolean> {
  try {
    (await Deno.connect({ transport: "unix", path: socket })).close();
    return true;
  } catch {
    return false;
  }
}
