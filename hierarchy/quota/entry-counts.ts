// How many entries each estate holds, and how many it may.
//
// An estate is a tree whose quota comes from no other: a project's directory, a process directory,
// the root. Quota rations its pages, but not its entries: an empty segment has no page, and a home
// directory is charged to the system. Yet each takes the host's memory, and a place in the one
// table of contents. So an estate can grow only while it holds fewer entries than that table has
// places free. Whatever one takes, as much is left for the rest.
//
// The count is kept in the estate's own entry. Zero means that it has not been taken yet.

import { grouped } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import { VTOC_LIMIT } from "../../emu/disk/vtoc.js";
import { ENTRY } from "../directories/directory-layout.js";
import type { Entry } from "../directories/entry.js";

/** For a process directory, which takes no place in the table, but of which there may be 2,000. */
const TEMPORARY_ENTRY_LIMIT = 1000;

export const isQuotaRoot = (directory: Entry): boolean =>
  directory.get(ENTRY.quota) > 0 && !directory.get(ENTRY.quotaFromAbove);

/** The one that counts what this directory holds. */
function quotaRootOf(directory: Entry): Entry | undefined {
  const { account } = directory;
  if (account?.parent === undefined || isQuotaRoot(account)) return account;
  return quotaRootOf(account.parent);
}

/** The entries beneath a directory, down to the next estates. Those behind damage go uncounted. */
export function entriesBeneath(directory: Entry): number {
  try {
    return directory.entries().reduce((sum, entry) => sum + entriesIn(entry), 0);
  } catch (error) {
    if (isRefusal(error, "damaged")) return 0;
    throw error;
  }
}

/** An entry, and those that come and go with it. */
export function entriesIn(entry: Entry): number {
  const goesOn =
    entry.kind === "directory" && entry.parent && quotaRootOf(entry) === quotaRootOf(entry.parent);
  return 1 + (goesOn ? entriesBeneath(entry) : 0);
}

/** Notes entries that a directory has gained, or with a negative number lost. */
export function countEntries(directory: Entry, change: number): void {
  const estate = quotaRootOf(directory);
  const count = estate?.get(ENTRY.census) ?? 0;
  if (count > 0) estate?.set(ENTRY.census, Math.max(0, count + change));
}

/** The entries that change estates if this one is moved there. */
export const entriesMoved = (entry: Entry, to: Entry): number =>
  quotaRootOf(entry.parent ?? entry) === quotaRootOf(to) ? 0 : entriesIn(entry);

/** For what a user asks for. The system's own few entries are counted, but never refused. */
export function requireRoomFor(entries: number, directory: Entry): void {
  const estate = quotaRootOf(directory);
  if (estate === undefined || entries === 0) return;
  if (estate.get(ENTRY.census) === 0) estate.set(ENTRY.census, entriesBeneath(estate));
  const held = estate.get(ENTRY.census);
  const refuse = (reason: string): never => {
    throw new Refusal("limit_reached", reason, estate.pathname());
  };
  if (estate.get(ENTRY.temporary)) {
    if (held + entries > TEMPORARY_ENTRY_LIMIT)
      refuse(`A process directory holds at most ${grouped(TEMPORARY_ENTRY_LIMIT)} entries in all`);
  } else if (!estate.supervisor.machine.storage.pack.vtoc.hasFree(held + entries)) {
    refuse(
      `The disk has a limit of ${grouped(VTOC_LIMIT)} segments, and a project can add entries only while it holds fewer than are free. This one holds ${grouped(held)}`,
    );
  }
}
