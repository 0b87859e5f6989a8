import loaders from "mongodb/lib/deps.js";
import { differentDriver } from "./internals.ts";

/** Has one of the driver's loaders of optional packages, such as `getSocks`, give this module. */
export function supply(loader: string, module: unknown): void {
  const all = loaders as Record<string, unknown>;
  if (typeof all[loader] !== "function") throw differentDriver(loader);
  all[loader] = () => module;
}
