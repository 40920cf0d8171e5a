// Quota accounts, as trees are moved and accounts opened.
//
// A directory with a quota is an account. It pays for the length, in records, of everything beneath
// it, down to the next accounts. A directory's own pages are paid for by the account above it.

import { counted } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { ENTRY } from "../directories/directory-layout.js";
import type { Entry } from "../directories/entry.js";
import { countEntries, entriesBeneath, isQuotaRoot } from "./entry-counts.js";

/** The records that an entry, with all beneath it, costs the account above it. */
export function recordsCharged(entry: Entry): number {
  if (entry.kind === "link") return 0;
  const own = entry.get(ENTRY.systemCharged) ? 0 : entry.pages;
  if (entry.kind === "segment") return own;
  return own + (entry.get(ENTRY.quota) > 0 ? quotaBorrowed(entry) : recordsBeneath(entry));
}

const quotaBorrowed = (entry: Entry): number =>
  entry.get(ENTRY.quotaFromAbove) ? entry.get(ENTRY.quota) : 0;

/** What a directory's account has spent, or would have if it had one. */
export function recordsBeneath(directory: Entry): number {
  const temporary = directory.get(ENTRY.temporary);
  return directory
    .entries()
    .filter((entry) => entry.get(ENTRY.temporary) === temporary)
    .reduce((sum, entry) => sum + recordsCharged(entry), 0);
}

/** Gives a directory a quota that comes from no other. Whatever it cost the account above comes off that. */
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

/** Moves records down from the account above, or with a negative number back up. */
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

  // The account above pays for a directory's quota if it has one, and otherwise for what it holds.
  const costWith = (someQuota: number): number => (someQuota > 0 ? someQuota : held);
  directory.parent?.account?.spend(costWith(quota) - costWith(old));
  directory.set(ENTRY.quota, quota);
  directory.set(ENTRY.quotaUsed, quota > 0 ? held : 0);
  directory.set(ENTRY.quotaFromAbove, quota > 0);
}
