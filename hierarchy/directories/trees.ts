// Checks and limits changes to a whole tree: deleting, renaming or moving a directory, or giving it
// a quota.
//
// Such a change reads everything beneath the directory in one atomic step, so all other users wait
// for it. The size of the tree is therefore limited. A larger tree can only be deleted, and is
// deleted in parts.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import { type Caller, requireBracket, requireChangeable } from "../access/permissions.js";
import { isWithin } from "../names/lookup.js";
import { deleteEntry } from "./changes.js";
import { type Entry, inferiors } from "./entry.js";

const TREE_ENTRY_LIMIT = 32_768;
/** The most directories with entries that one change may cover. Each of them costs a page fault. */
const TREE_DIRECTORY_LIMIT = 4096;
const ENTRIES_PER_STEP = 32;

/**
 * Visits the entries beneath `top` until a limit is passed. Returns whether the tree is within the
 * limits.
 */
function visitWithinLimits(top: Entry, visit?: (inferior: Entry) => void): boolean {
  let [entries, directories] = [0, 0];
  for (const inferior of inferiors(top)) {
    visit?.(inferior);
    if (inferior.kind === "directory" && inferior.pages > 0) directories++;
    if (++entries > TREE_ENTRY_LIMIT || directories > TREE_DIRECTORY_LIMIT) return false;
  }
  return true;
}

/** Visits the entries beneath `top`, and refuses if the tree is too large for one change. */
export function requireSmallTree(top: Entry, visit?: (inferior: Entry) => void): void {
  if (visitWithinLimits(top, visit)) return;
  const reason = `One change covers at most ${grouped(TREE_ENTRY_LIMIT)} entries, and ${grouped(TREE_DIRECTORY_LIMIT)} directories that hold any. Do it in parts`;
  throw new Refusal("limit_reached", reason, top.pathname());
}

const withinBrackets =
  (caller: Caller, verb: string) =>
  (inferior: Entry): void =>
    requireBracket(caller, inferior, `${verb} a directory above it`);

/**
 * Checks that the caller may delete, rename or move an entry, and returns its directory. Such a
 * change also takes away the pathname of every entry beneath, so the caller must be within the
 * write bracket of each of them.
 */
export function requireRemovable(caller: Caller, entry: Entry, verb: string): Entry {
  const parent = requireChangeable(caller, entry, `${verb} it`);
  requireSmallTree(entry, withinBrackets(caller, verb));
  return parent;
}

/**
 * Deletes an entry and everything beneath it, after checking access. If `withContents` is false, a
 * directory that is not empty is refused.
 */
export function* deleteTree(caller: Caller, top: Entry, withContents: boolean): Work {
  requireChangeable(caller, top, "delete it");
  const small = visitWithinLimits(top, withinBrackets(caller, "delete"));
  if (top.kind === "directory" && !withContents && !top.directory.isEmpty)
    throw new Refusal("not_done", "The directory is not empty", top.pathname());
  if (small) deleteEntry(top);
  else yield* deleteInParts(caller, top);
}

/**
 * Deletes a large tree from the bottom up, and lets other processes run between the parts. The
 * whole tree is checked first. Each part is checked again, because others may have changed it.
 */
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
    requireSmallTree(part, check);
    deleteEntry(part);
  }
}
