// Works out how much quota a tree uses, and gives quota to directories.
//
// A quota is a limit on disk records, and a directory that has one is called an account. An account
// pays for the records of everything beneath it, except what a lower account pays for. The pages of
// a directory itself are paid for by the account above it.

import { counted } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { ENTRY } from "../directories/directory-layout.js";
import type { Entry } from "../directories/entry.js";
import { countEntries, entriesBeneath, isQuotaRoot } from "./entry-counts.js";

/** Returns how many records an entry and everything beneath it cost the account above. */
export function recordsCharged(entry: Entry): number {
  if (entry.kind === "link") return 0;
  const own = entry.get(ENTRY.systemCharged) ? 0 : entry.pages;
  if (entry.kind === "segment") return own;
  return own + (entry.get(ENTRY.quota) > 0 ? quotaBorrowed(entry) : recordsBeneath(entry));
}

const quotaBorrowed = (entry: Entry): number =>
  entry.get(ENTRY.quotaFromAbove) ? entry.get(ENTRY.quota) : 0;

/**
 * Returns how many records a directory's contents cost, whether or not it has a quota of its own.
 */
export function recordsBeneath(directory: Entry): number {
  const temporary = directory.get(ENTRY.temporary);
  return directory
    .entries()
    .filter((entry) => entry.get(ENTRY.temporary) === temporary)
    .reduce((sum, entry) => sum + recordsCharged(entry), 0);
}

/**
 * Gives a directory a quota that comes from no other, which makes it a quota root. The account
 * above stops paying for the directory's contents, and gets back any quota that it moved down.
 */
export function setQuota(directory: Entry, quota: number): void {
  if (!isQuotaRoot(directory)) countEntries(directory, -entriesBeneath(directory));
  directory.parent?.account?.spend(-quotaBorrowed(directory));
  directory.set(ENTRY.quotaFromAbove, false);
  if (directory.get(ENTRY.quota) === 0) {
    const held = recordsBeneath(directory);
    directory.account?.spend(-held);
    directory.set(ENTRY.quotaUsed, held);
  }
  directory.set(ENTRY.quota, quota);
}

/** Moves quota down to a directory from the account above, or back up if `records` is negative. */
export function moveQuota(directory: Entry, records: number): void {
  const refuse = (reason: string): never => {
    throw new Refusal("not_done", reason, directory.pathname());
  };
  const old = directory.get(ENTRY.quota);
  const quota = old + records;
  const held = old > 0 ? directory.get(ENTRY.quotaUsed) : recordsBeneath(directory);
  if (old > 0 && !directory.get(ENTRY.quotaFromAbove))
    refuse("Its quota is set by the SAT or the system, and not moved");
  if (records > 0 && directory.parent?.get(ENTRY.quota) === 0)
    refuse("Its parent has no quota of its own to give");
  if (quota < 0) refuse(`It has only ${counted(old, "record")} of quota to give back`);
  if (quota > 0 && quota < held)
    refuse(`It holds ${counted(held, "record")}, so its quota cannot be ${quota}`);

  // The account above pays for the directory's quota if it has one, and otherwise for its contents.
  const costWith = (someQuota: number): number => (someQuota > 0 ? someQuota : held);
  directory.parent?.account?.spend(costWith(quota) - costWith(old));
  directory.set(ENTRY.quota, quota);
  directory.set(ENTRY.quotaUsed, quota > 0 ? held : 0);
  directory.set(ENTRY.quotaFromAbove, quota > 0);
}
