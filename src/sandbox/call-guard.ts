// Lets `show plan` look at each call to the host that its query makes, also from a later callback or timer.
import { AsyncLocalStorage } from "node:async_hooks";
import type { StandIn } from "./stand-ins/stand-in.ts";

/** Throws to keep a call from being sent. */
export type CallGuard = (standIn: StandIn, method: string, args: unknown[]) => void;

export const callGuard: AsyncLocalStorage<CallGuard> = new AsyncLocalStorage();
