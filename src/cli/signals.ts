// The signals that end a run. A script's own handler gets the first of them, so that it can save its place.
import process from "node:process";
import { STOP_LIMITS } from "../base/stop-limits.ts";
import { ENDING_SIGNALS, type EndingSignal } from "../protocol/messages.ts";

/** 128 plus the signal's number, as shells report it. */
export const SIGNAL_EXITS: Record<EndingSignal, number> = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 };

/** `offer` says whether the script takes the signal; `act` gets those that it does not. */
export function listenForSignals(offer: (signal: EndingSignal) => boolean, act: (signal: EndingSignal) => void): void {
  let taken: { signal: EndingSignal; at: number } | undefined;
  for (const signal of Deno.build.os === "windows" ? ["SIGINT"] as const : ENDING_SIGNALS) {
    process.on(signal, () => {
      const at = performance.now();
      if (taken?.signal === signal && at - taken.at < STOP_LIMITS.echoedSignal) return;
      if (taken === undefined && offer(signal)) taken = { signal, at };
      else act(signal);
    });
  }
}
