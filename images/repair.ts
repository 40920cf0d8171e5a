// Repairs an image by copying everything that can still be read to a new pack. The damaged pack is
// not changed.
//
// Only the hierarchy is trusted. The table of contents, the map of free records and the counts of
// used quota are all rebuilt from it. A single flipped bit in a page is corrected. A page with
// worse damage becomes zeros, and the loss is listed.

import { counted } from "../base/phrases.js";
import { isRefusal } from "../base/refusal.js";
import type { Clock } from "../emu/clock.js";
import type { Disk } from "../emu/disk/disk.js";
import { Page } from "../emu/disk/page.js";
import { ROOT_KEY } from "../emu/disk/vtoc.js";
import { CHARACTERS_PER_WORD, PAGE_WORDS } from "../emu/words.js";
import { type Acl, isAccessName } from "../hierarchy/access/acl.js";
import { createBranch, createLink } from "../hierarchy/directories/changes.js";
import { ENTRY } from "../hierarchy/directories/directory-layout.js";
import type { Entry } from "../hierarchy/directories/entry.js";
import { absolutePath, childPath, entryNameProblem, ROOT } from "../hierarchy/names/pathname.js";
import { recordsBeneath } from "../hierarchy/quota/quota.js";
import type { Brackets } from "../rings/brackets.js";
import { INITIALIZER } from "../rings/user.js";
import { repairTables } from "./repair-tables.js";
import { Volume } from "./volume.js";

/**
 * Writes the repaired copy to `disk`, and returns a line for each thing that could not be saved.
 * Throws a refusal if too little is left to make a working site.
 */
export async function repairVolume(
  damaged: Volume,
  disk: Disk,
  clock: Clock,
  onEntry: () => void = () => undefined,
): Promise<string[]> {
  const { root } = damaged.hierarchy;
  const repaired = Volume.blank(disk, clock);
  repaired.machine.storage.stop();
  const copier = new Copier(onEntry);
  Object.assign(repaired.hierarchy.root, copier.accessOf(root, ROOT));
  // Quotas are off during the copy, because a directory may be over a quota that was lowered.
  repaired.hierarchy.root.set(ENTRY.quota, 0);
  copier.copyDirectory(root, repaired.hierarchy.root, ROOT);

  copier.listUnnamed(damaged);
  const losses = [
    ...copier.losses,
    ...repairTables(repaired.hierarchy.root, copier.losses.length > 0),
  ];
  await repaired.machine.storage.commit();
  return losses;
}

class Copier {
  readonly losses: string[] = [];
  /** The indexes in the old table of contents that belong to entries which have been copied. */
  private readonly claimed = new Set([ROOT_KEY.index]);
  private readonly page = new Page();

  constructor(private readonly onEntry: () => void) {}

  copyDirectory(from: Entry, to: Entry, path: string): void {
    const entries =
      this.attempt(path, "Some of its entries may be lost", () => from.entries()) ??
      this.attempt(path, "All its entries are lost", () => from.survivingEntries()) ??
      [];
    for (const entry of entries) {
      const name = this.attempt(path, "An entry is lost", () => entry.names[0]) ?? "(an entry)";
      const entryPath = childPath(path, name);
      this.attempt(entryPath, "It is lost", () => this.copyEntry(entry, to, entryPath));
      this.onEntry();
    }
    to.set(ENTRY.quota, from.get(ENTRY.quota));
    to.set(ENTRY.quotaFromAbove, from.get(ENTRY.quotaFromAbove));
    to.set(ENTRY.quotaUsed, to.get(ENTRY.quota) > 0 ? recordsBeneath(to) : 0);
  }

  /**
   * Lists as lost the segments that are in the old table of contents but in no readable directory.
   */
  listUnnamed({ pack }: Volume): void {
    let count = 0;
    this.attempt("The table of contents", "Part of it cannot be read", () => {
      for (const index of pack.vtoc.indexesInUse()) if (!this.claimed.has(index)) count++;
    });
    if (count === 0) return;
    const lost = counted(count, "segment or directory", "segments or directories");
    this.losses.push(`No directory names ${lost}: lost.`);
  }

  /**
   * Returns an entry's access control list and ring brackets, with any invalid part corrected.
   * Invalid names are dropped, and brackets are only ever lowered.
   */
  accessOf({ acl, brackets }: Entry, path: string): { acl: Acl; brackets: Brackets } {
    const named = acl.filter(({ name }) => isAccessName(name));
    if (named.length < acl.length) this.losses.push(`${path}: An entry of its ACL is lost.`);
    const read = Math.min(brackets.read, brackets.call);
    const write = Math.min(brackets.write, read);
    if (read !== brackets.read || write !== brackets.write)
      this.losses.push(`${path}: Its ring brackets are lowered, to put them in order.`);
    return { acl: named, brackets: { ...brackets, write, read } };
  }

  private copyEntry(from: Entry, parent: Entry, path: string): void {
    const { kind } = from;
    const names = [...new Set(from.names)].filter(
      (one) => entryNameProblem(one) === undefined && parent.child(one) === undefined,
    );
    if (names.length < from.names.length) this.losses.push(`${path}: A name of it is lost.`);
    const [name = `nameless.${from.offset}`, ...otherNames] = names;
    const temporary = from.get(ENTRY.temporary);
    const stored = kind !== "link" && !temporary;
    if (stored && !this.claim(from.get(ENTRY.vtocIndex))) {
      this.losses.push(`${path}: It is left out, since another entry names the same storage.`);
      return;
    }
    const systemCharged = from.get(ENTRY.systemCharged);
    const to =
      kind === "link"
        ? createLink(parent, name, absolutePath(from.linkTarget, ROOT), INITIALIZER)
        : createBranch(parent, name, {
            kind,
            otherNames,
            ...this.accessOf(from, path),
            temporary,
            systemCharged,
          });
    if (kind === "link") to.names = [name, ...otherNames];
    else if (stored && kind === "directory") this.copyDirectory(from, to, path);
    else if (stored)
      this.attempt(path, "Its contents are lost", () => this.copyPages(from, to, path));
    to.set(ENTRY.author, from.get(ENTRY.author));
    to.set(ENTRY.modified, from.get(ENTRY.modified));
  }

  /**
   * Returns false if another entry has already claimed this index. Two entries with the same index
   * would share one segment, or would make a loop of directories.
   */
  private claim(index: number): boolean {
    if (this.claimed.has(index)) return false;
    this.claimed.add(index);
    return true;
  }

  private copyPages(from: Entry, to: Entry, path: string): void {
    const { file } = from.segment;
    file.correctsBits = true;
    // Reading the whole file map first reports a damaged map once, and not once for each page.
    file.recordsHeld();
    to.resize(file.length);
    const room = file.length * PAGE_WORDS * CHARACTERS_PER_WORD;
    to.set(ENTRY.length, Math.min(from.get(ENTRY.length), room));
    for (let number = 0; number < file.length; number++) {
      this.attempt(path, `Page ${number} is lost, and now holds zeros`, () => {
        file.read(number, this.page);
        to.words.writeBlock(
          number * PAGE_WORDS,
          Float64Array.from({ length: PAGE_WORDS }, (_, offset) => this.page.get(offset)),
        );
      });
    }
  }

  /** Returns the result of `work`. If the work is refused, lists the loss and returns undefined. */
  private attempt<Result>(path: string, loss: string, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const line = `${path}: ${loss}.`;
      if (this.losses.at(-1) !== line) this.losses.push(line);
      return undefined;
    }
  }
}
