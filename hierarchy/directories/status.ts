// Builds the descriptions of entries and known segments that the `hcs_` gates return. The gates
// check access before they call these functions.

import { SECOND } from "../../emu/clock.js";
import { isDirectedFault } from "../../emu/memory/descriptors.js";
import type { AddressSpace, KnownSegment } from "../../rings/address-space.js";
import { Mode, SUPERVISOR_BRACKETS } from "../../rings/brackets.js";
import type { Process } from "../../rings/process.js";
import type { User } from "../../rings/user.js";
import { matchingEntry } from "../access/acl.js";
import type { Access, KnownStatus, Status } from "../gates.js";
import { ROOT } from "../names/pathname.js";
import { ENTRY } from "./directory-layout.js";
import { Entry } from "./entry.js";

export function statusOf(entry: Entry, user: User): Status {
  const isLink = entry.kind === "link";
  return {
    kind: entry.kind,
    names: entry.parent === undefined ? [ROOT] : entry.names,
    mode: isLink ? Mode.null : entry.protection(user).mode,
    brackets: entry.brackets,
    records: isLink ? 0 : entry.pages,
    length: entry.get(ENTRY.length),
    modified: entry.get(ENTRY.modified) / SECOND,
    author: entry.get(ENTRY.author),
    target: isLink ? entry.linkTarget : "",
    quota: entry.get(ENTRY.quota),
    quotaUsed: entry.get(ENTRY.quotaUsed),
  };
}

/**
 * Describes a known segment as `ring` sees it. Call this in ring 0. The ring's descriptor is only
 * read, so the call causes no segment fault in that ring.
 */
export function knownStatusOf(
  space: AddressSpace,
  { number, target }: KnownSegment,
  ring: number,
): KnownStatus {
  const deleted = target instanceof Entry && target.deleted;
  const { mode, brackets } = deleted
    ? { mode: Mode.null, brackets: SUPERVISOR_BRACKETS }
    : target.protection(space.user);
  const descriptor = space.descriptor(ring, number);
  // Only a ring whose descriptor leads to the page table may learn how many pages are in core.
  const connected = !isDirectedFault(descriptor);
  const pagesInCore = connected
    ? space.supervisor.machine.paging.residentPages(target.segment, 0).length
    : 0;
  return {
    segment: number,
    path: target.pathname(),
    deleted,
    mode,
    brackets,
    descriptor,
    pagesInCore,
  };
}

/**
 * Describes the caller's access to an entry, with the descriptor that the caller's ring would get.
 */
export function accessOf({ space, user, crossing: { ring } }: Process, entry: Entry): Access {
  const isDirectory = entry.kind === "directory";
  const match = matchingEntry(entry.acl, user)?.name ?? "";
  const descriptor = isDirectory ? 0 : space.descriptorOnceFaulted(ring, entry);
  return {
    path: entry.pathname(),
    isDirectory,
    match,
    ...entry.protection(user),
    ring,
    descriptor,
  };
}
