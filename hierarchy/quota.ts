// Quota accounts, as trees are moved and accounts opened.
//
// A directory with a quota is an account. It pays for the length, in records, of everything beneath
// it, down to the next accounts. A directory's own pages are paid for by the account above it.

import { ENTRY } from "./directory-layout.js";
import type { Entry } from "./entry.js";

/** The records that an entry, with all beneath it, costs the account above it. */
export function recordsCharged(entry: Entry): number {
  if (entry.kind === "link") return 0;
  const own = entry.get(ENTRY.systemCharged) ? 0 : entry.pages;
  const paysItself = entry.get(ENTRY.quota) > 0;
  return entry.kind === "segment" || paysItself ? own : own + recordsBeneath(entry);
}

/** What a directory's account has spent, or would have if it had one. */
export function recordsBeneath(directory: Entry): number {
  const temporary = directory.get(ENTRY.temporary);
  return directory
    .entries()
    .filter((entry) => entry.get(ENTRY.temporary) === temporary)
    .reduce((sum, entry) => sum + recordsCharged(entry), 0);
}

/** Gives a directory a quota. If it had none, what it holds comes off the account above. */
export function setQuota(directory: Entry, quota: number): void {
  if (directory.get(ENTRY.quota) === 0) {
    const held = recordsBeneath(directory);
    directory.account?.spend(-held);
    directory.set(ENTRY.quotaUsed, held);
  }
  directory.set(ENTRY.quota, quota);
}
