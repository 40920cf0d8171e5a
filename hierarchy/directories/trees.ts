// Changes to a whole tree: deleting, renaming or moving a directory, or giving it a quota.
//
// Such a change reads all that lies beneath, and is atomic, so everyone else waits for it. The tree's
// size is therefore limited. Only deleting is wanted of a larger one, and that is done in parts.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import { type Caller, requireBracket, requireChangeable } from "../access/permissions.js";
import { isWithin } from "../names/lookup.js";
import { deleteEntry } from "./changes.js";
import { type Entry, inferiors } from "./entry.js";

const TREE_ENTRY_LIMIT = 32_768;
/** Each that holds anything costs a page fault. */
const TREE_DIRECTORY_LIMIT = 4096;
const ENTRIES_PER_STEP = 32;

/** Visits what lies beneath an entry as far as the limits allow, and tells whether that was all. */
function visitSmall(top: Entry, visit?: (inferior: Entry) => void): boolean {
  let [entries, directories] = [0, 0];
  for (const inferior of inferiors(top)) {
    visit?.(inferior);
    if (inferior.kind === "directory" && inferior.pages > 0) directories++;
    if (++entries > TREE_ENTRY_LIMIT || directories > TREE_DIRECTORY_LIMIT) return false;
  }
  return true;
}

export function requireSmall(top: Entry, visit?: (inferior: Entry) => void): void {
  if (visitSmall(top, visit)) return;
  const reason = `One change covers at most ${grouped(TREE_ENTRY_LIMIT)} entries, and ${grouped(TREE_DIRECTORY_LIMIT)} directories that hold any. Do it in parts`;
  throw new Refusal("limit_reached", reason, top.pathname());
}

const withinBrackets =
  (caller: Caller, verb: string) =>
  (inferior: Entry): void =>
    requireBracket(caller, inferior, `${verb} a directory above it`);

/**
 * For a change that takes a pathname away: deleting, renaming, moving. That takes the pathnames of
 * everything beneath a directory too, so it must be within all their brackets.
 */
export function requireRemovable(caller: Caller, entry: Entry, verb: string): Entry {
  const parent = requireChangeable(caller, entry, `${verb} it`);
  requireSmall(entry, withinBrackets(caller, verb));
  return parent;
}

/** Without `withContents`, a directory that holds anything is refused, after the checks of access. */
export function* deleteTree(caller: Caller, top: Entry, withContents: boolean): Work {
  requireChangeable(caller, top, "delete it");
  const small = visitSmall(top, withinBrackets(caller, "delete"));
  if (top.kind === "directory" && !withContents && !top.directory.isEmpty)
    throw new Refusal("not_done", "The directory is not empty", top.pathname());
  if (small) deleteEntry(top);
  else yield* deleteInParts(caller, top);
}

/** All is checked first. But others run meanwhile, so each part is checked again as it goes. */
function* deleteInParts(caller: Caller, top: Entry): Work {
  const check = withinBrackets(caller, "delete");
  const parts = [top];
  for (const inferior of inferiors(top)) {
    check(inferior);
    if (parts.push(inferior) % ENTRIES_PER_STEP === 0) yield;
  }
  for (const part of parts.reverse()) {
    yield;
    if (part.deleted || !isWithin(part, top)) continue;
    requireChangeable(caller, top, "delete it");
    for (let above = part; above !== top; above = above.parent ?? top) check(above);
    requireSmall(part, check);
    deleteEntry(part);
  }
}
