// Counts and limits the entries beneath each quota root.
//
// A quota root is a directory whose quota comes from no other: a project's directory, a process
// directory or the root. Quota limits the pages beneath it, but not the entries, because an empty
// segment has no pages and a home directory is charged to the system. Yet every entry takes host
// memory, and a place in the disk's volume table of contents (VTOC). A quota root may therefore
// gain entries only while it holds fewer than the VTOC has free. However many places one project
// takes, at least as many remain for the others.
//
// The count is stored in the quota root's own entry. Zero means that no count has been made yet.

import { grouped } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import { VTOC_LIMIT } from "../../emu/disk/vtoc.js";
import { ENTRY } from "../directories/directory-layout.js";
import type { Entry } from "../directories/entry.js";

/**
 * The most entries beneath one process directory. These entries take no place in the VTOC, but they
 * need a limit because there may be 2,000 process directories.
 */
const TEMPORARY_ENTRY_LIMIT = 1000;

export const isQuotaRoot = (directory: Entry): boolean =>
  directory.get(ENTRY.quota) > 0 && !directory.get(ENTRY.quotaFromAbove);

/** Returns the quota root whose count includes this directory's entries. */
function quotaRootOf(directory: Entry): Entry | undefined {
  const { account } = directory;
  if (account?.parent === undefined || isQuotaRoot(account)) return account;
  return quotaRootOf(account.parent);
}

/**
 * Counts the entries beneath a directory, without looking inside other quota roots. The entries of
 * a damaged directory are not counted.
 */
export function entriesBeneath(directory: Entry): number {
  try {
    return directory.entries().reduce((sum, entry) => sum + entriesIn(entry), 0);
  } catch (error) {
    if (isRefusal(error, "damaged")) return 0;
    throw error;
  }
}

/** Counts an entry together with the entries beneath it that belong to the same quota root. */
export function entriesIn(entry: Entry): number {
  const isInSameRoot =
    entry.kind === "directory" && entry.parent && quotaRootOf(entry) === quotaRootOf(entry.parent);
  return 1 + (isInSameRoot ? entriesBeneath(entry) : 0);
}

/** Records that a directory has gained `change` entries, or lost some if `change` is negative. */
export function countEntries(directory: Entry, change: number): void {
  const quotaRoot = quotaRootOf(directory);
  const count = quotaRoot?.get(ENTRY.entryCount) ?? 0;
  if (count > 0) quotaRoot?.set(ENTRY.entryCount, Math.max(0, count + change));
}

/** Returns how many entries would pass to another quota root if `entry` were moved into `to`. */
export const entriesMoved = (entry: Entry, to: Entry): number =>
  quotaRootOf(entry.parent ?? entry) === quotaRootOf(to) ? 0 : entriesIn(entry);

/**
 * Checks that a user may add this many entries to a directory. The few entries that the system
 * creates for itself skip this check, though they are still counted.
 */
export function requireRoomFor(entries: number, directory: Entry): void {
  const quotaRoot = quotaRootOf(directory);
  if (quotaRoot === undefined || entries === 0) return;
  if (quotaRoot.get(ENTRY.entryCount) === 0)
    quotaRoot.set(ENTRY.entryCount, entriesBeneath(quotaRoot));
  const held = quotaRoot.get(ENTRY.entryCount);
  const refuse = (reason: string): never => {
    throw new Refusal("limit_reached", reason, quotaRoot.pathname());
  };
  if (quotaRoot.get(ENTRY.temporary)) {
    if (held + entries > TEMPORARY_ENTRY_LIMIT)
      refuse(`A process directory holds at most ${grouped(TEMPORARY_ENTRY_LIMIT)} entries in all`);
  } else if (!quotaRoot.supervisor.machine.storage.pack.vtoc.hasFree(held + entries)) {
    refuse(
      `The disk has a limit of ${grouped(VTOC_LIMIT)} segments, and a project can add entries only while it holds fewer than are free. This one holds ${grouped(held)}`,
    );
  }
}
