import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";

const MOST_LINKS = 40;

/** Where a path leads once every link is followed, whether or not a file is there yet. */
export function realPath(path: string): string {
  // Even a look at such a path would contact its host.
  return isWindowsDevice(path) ? resolve(path) : follow(Deno.cwd(), path, { links: 0 });
}

/** The same, but a link at the very end is not followed, as it is not by `unlink` or `rename`. */
export function realEntry(path: string): string {
  const name = basename(path);
  const endsInName = path.endsWith(name) && name !== "." && name !== "..";
  return endsInName ? join(realPath(dirname(path)), name) : realPath(path);
}

/** Whether `path` is `folder` or lies below it. Both are absolute. */
export function isWithin(folder: string, path: string): boolean {
  const steps = relative(folder, path);
  return steps !== ".." && !steps.startsWith(`..${sep}`) && !isAbsolute(steps);
}

/** Files such as /proc/self/environ give more than their name suggests, so Deno keeps them for -A. So do we. */
export function isSystemFile(path: string): boolean {
  if (isWindowsDevice(path)) return true;
  return /^\/(proc|sys|dev)(\/|$)/.test(path) && !/^\/dev\/(null|zero|u?random|shm(\/.*)?)$/.test(path);
}

/** A share such as \\host\folder, or a pipe: any path that starts with two slashes, and does not lead to a drive. */
function isWindowsDevice(path: string): boolean {
  return Deno.build.os === "windows" && /^[\\/]{2}(?!\?\\[a-z]:\\)/i.test(path);
}

/** Step by step, as the system does: `link/..` is the folder above where the link leads. */
function follow(from: string, path: string, seen: { links: number }): string {
  const { root } = parse(path);
  let current = root === "" ? follow(from, resolve(from), seen) : resolve(from, root);
  for (const step of path.slice(root.length).split(sep === "/" ? "/" : /[\\/]/)) {
    const next = step === ".." ? dirname(current) : join(current, step);
    const link = linkAt(next);
    current = link !== undefined && ++seen.links <= MOST_LINKS ? follow(current, link, seen) : next;
  }
  return current;
}

function linkAt(path: string): string | undefined {
  try {
    return Deno.readLinkSync(path);
  } catch {
    return undefined;
  }
}
