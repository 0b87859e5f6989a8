// What Tab offers. It answers at once from what is known, and never runs the user's code.
import { visibleText } from "../../inspect/visible-text.ts";
import type { Shell } from "../../shell/shell.ts";
import { completeArgument, preloadCall } from "./arguments.ts";
import { type Candidate, matching, quoted } from "./candidates.ts";
import { collectionAccess, completeGlobal, completeMember, plainMembers, resolveChain } from "./chains.ts";
import { completeCommand } from "./commands.ts";
import { Names } from "./names.ts";
import { type Site, siteAt } from "./site.ts";

export interface Completions {
  /** A candidate replaces the input from this offset to the caret. */
  start: number;
  candidates: Candidate[];
  /** Present while names are being fetched: once it settles, `complete` may give more. */
  pending?: Promise<unknown>;
}

export interface Completer {
  complete(textBeforeCursor: string): Completions;
  /** Starts to load what `complete` would soon need. It may be called after each key. */
  anticipate(textBeforeCursor: string): void;
  /** To be called before each prompt. */
  refresh(): void;
}

/** Keys that come faster than this are a paste, of which only the end matters. */
const PAUSE_MS = 15;
/** A name after a dot that JavaScript would not read as one: `db.order-it`, `db.2024`. */
const ODD_NAME = /(?<=\.)(?:\p{N}|[\p{L}\p{N}_]+-)[\p{L}\p{N}_-]*$/u;
const LONGEST_NAME = 255;

function completeOddName(names: Names, text: string): Completions | undefined {
  const prefix = ODD_NAME.exec(text.slice(-LONGEST_NAME))?.[0];
  const site = prefix === undefined ? undefined : siteAt(text.slice(0, -prefix.length));
  const owner = site?.role === "member" ? resolveChain(names, site.owner) : undefined;
  if (owner === undefined || "path" in owner || owner.className !== "Database") return undefined;
  return { start: site!.start, candidates: matching(names.collections(owner), prefix!).map(collectionAccess) };
}

function completeIndex(names: Names, { owner, prefix, quote }: Site): Candidate[] {
  const value = resolveChain(names, owner);
  if (value === undefined) return [];
  const all = "path" in value
    ? plainMembers(names, value.path).filter(({ isGiven }) => !isGiven)
    : names.collections(value.className === "Database" ? value : {});
  return matching<Candidate>(all, prefix).map(({ text, note }) => ({ text: quoted(text, quote), note }));
}

function candidatesAt(names: Names, site: Site): Candidate[] {
  const { role, owner, prefix, quote } = site;
  if (role === "member") return completeMember(names, owner, prefix);
  if (role === "index") return completeIndex(names, site);
  if (role === "key" || quote !== undefined) return completeArgument(names, site);
  // Where a string would fit, a word may be the start of one, or of a variable.
  const strings = completeArgument(names, site);
  if (prefix === "") return site.call === undefined ? completeGlobal(names, prefix) : strings;
  const globals = completeGlobal(names, prefix).filter(({ text }) => strings.length === 0 || text.startsWith(prefix));
  return [...strings, ...globals];
}

function completionsOf(names: Names, text: string): Completions {
  const special = completeCommand(names, text) ?? completeOddName(names, text);
  if (special !== undefined) return special;
  const site = siteAt(text);
  if (site?.call !== undefined) preloadCall(names, site.call);
  return { start: site?.start ?? text.length, candidates: site === undefined ? [] : candidatesAt(names, site) };
}

export function createCompleter(shell: Shell): Completer {
  const names = new Names(shell);
  let timer: ReturnType<typeof setTimeout> | undefined;

  function prepare(text: string): void {
    completionsOf(names, text);
    // Also fetch what would be needed if the next key were a space or a dot.
    if (/\b(use|show)$/.test(text.slice(-LONGEST_NAME))) completionsOf(names, `${text} `);
    else if (/[\w$)]$/.test(text.slice(-1))) completionsOf(names, `${text}.`);
    names.takeLoads();
  }

  return {
    complete(text) {
      const { start, candidates } = completionsOf(names, text);
      const loads = names.takeLoads();
      return {
        start,
        candidates: candidates.map(({ text, note }) => note ? { text, note: visibleText(note) } : { text }),
        ...loads.length > 0 && { pending: Promise.all(loads) },
      };
    },
    anticipate(text) {
      clearTimeout(timer);
      timer = setTimeout(prepare, PAUSE_MS, text);
    },
    refresh() {
      clearTimeout(timer);
      names.expire();
      names.shape([]);
      names.takeLoads();
    },
  };
}
