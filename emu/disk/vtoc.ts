// The volume table of contents (VTOC), which has a four-word entry for each permanent segment. An
// entry says how long the segment is and where its pages are, like an inode in Unix.
//
// A directory refers to a segment by its index in this table and by its unique identifier (uid),
// which is never reused. The table is itself a file on the disk. Its pages are read only when they
// are needed, so the time to boot does not depend on the size of the site.
//
// The free entries form a linked list. Index 0 belongs to the root directory and is never freed, so
// 0 also marks the end of the list.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { lowerField, upperField, wordField } from "../layout.js";
import { PAGE_WORDS, SEGMENT_PAGES } from "../words.js";
import { FILE_PAGES, FileMap } from "./file-map.js";
import { type Label, UnusableDisk } from "./label.js";
import { Page } from "./page.js";
import type { Records } from "./records.js";

const ENTRY = {
  size: 4,
  /** The segment's unique identifier, or zero if the table entry is free. */
  uid: wordField(0),
  pages: upperField(1),
  nextFree: lowerField(1),
  record: wordField(2),
  checksum: wordField(3),
};

const ENTRIES_PER_PAGE = PAGE_WORDS / ENTRY.size;
/** The most segments and directories that one disk can hold. */
export const VTOC_LIMIT = ENTRIES_PER_PAGE * FILE_PAGES;

/** Identifies a permanent segment. The uid detects an index that has since been reused. */
export interface VtocKey {
  readonly index: number;
  readonly uid: number;
}

export const ROOT_KEY: VtocKey = { index: 0, uid: 1 };

export class Vtoc {
  readonly file: FileMap;
  private readonly pages = new Map<number, Page>();
  private readonly changedPages = new Map<number, Page>();
  private readonly changedFiles = new Map<number, FileMap>();
  /** The number of table entries in use. It is counted only when the table may be nearly full. */
  private inUse: number | undefined;

  /** The table keeps its counters in `label`, which is the label that the next commit writes. */
  constructor(
    private readonly records: Records,
    private readonly label: Label,
  ) {
    const { vtocPages, vtocEntries, vtocFirstFree, freeMapPages } = label;
    if (
      Math.max(vtocPages, freeMapPages) > FILE_PAGES ||
      vtocEntries > vtocPages * ENTRIES_PER_PAGE ||
      vtocFirstFree > vtocEntries
    )
      throw new UnusableDisk("damaged", "the counts in its label are impossible");
    const root = { record: label.vtocRecord, checksum: label.vtocChecksum };
    this.file = new FileMap(records, "permanent", label.vtocPages, root);
  }

  get changed(): boolean {
    return this.changedPages.size > 0 || this.changedFiles.size > 0;
  }

  /** Returns whether at least `count` table entries are free. */
  hasFree(count: number): boolean {
    if (count <= VTOC_LIMIT - this.label.vtocEntries) return true;
    this.inUse ??= [...this.indexesInUse()].length;
    return count <= VTOC_LIMIT - this.inUse;
  }

  /** Allocates a table entry for a new, empty segment, and returns its key. */
  create(): VtocKey {
    const { label } = this;
    const index = label.vtocFirstFree || label.vtocEntries;
    if (index === VTOC_LIMIT) {
      const limit = `The disk holds its limit of ${grouped(VTOC_LIMIT)} segments and directories`;
      throw new Refusal("limit_reached", limit);
    }
    const [page, base] = this.change(index);
    if (index === label.vtocEntries) label.vtocEntries++;
    else label.vtocFirstFree = ENTRY.nextFree.get(page, base);
    ENTRY.nextFree.set(page, base, 0);
    ENTRY.uid.set(page, base, ++label.lastUid);
    if (this.inUse !== undefined) this.inUse++;
    return { index, uid: label.lastUid };
  }

  /** Returns a segment's file map. The caller must keep the map, and not open the segment again. */
  open({ index, uid }: VtocKey): FileMap {
    const [page, base] = this.locate(index);
    const pages = ENTRY.pages.get(page, base);
    if (uid === 0 || ENTRY.uid.get(page, base) !== uid || pages > SEGMENT_PAGES) {
      throw new Refusal("damaged", `Entry ${index} of the table of contents is not this segment's`);
    }
    const root = { record: ENTRY.record.get(page, base), checksum: ENTRY.checksum.get(page, base) };
    const file = new FileMap(this.records, "permanent", pages, root);
    file.onChange = () => this.changedFiles.set(index, file);
    return file;
  }

  /** Frees a segment's table entry. The caller must already have emptied the segment. */
  free(index: number): void {
    const [page, base] = this.change(index);
    for (let offset = 0; offset < ENTRY.size; offset++) page.set(base + offset, 0);
    ENTRY.nextFree.set(page, base, this.label.vtocFirstFree);
    this.label.vtocFirstFree = index;
    this.changedFiles.delete(index);
    if (this.inUse !== undefined) this.inUse--;
  }

  *indexesInUse(): Generator<number> {
    for (let index = 0; index < this.label.vtocEntries; index++) {
      if (ENTRY.uid.get(...this.locate(index)) !== 0) yield index;
    }
  }

  /** Makes the next commit store every page of the table that has been read into memory. */
  markAllChanged(): void {
    for (const [number, page] of this.pages) this.changedPages.set(number, page);
  }

  /** Writes every changed file map and page of the table, and points the label at the result. */
  store(): void {
    for (const [index, file] of this.changedFiles) {
      const [page, base] = this.change(index);
      const { record, checksum } = file.store();
      ENTRY.pages.set(page, base, file.length);
      ENTRY.record.set(page, base, record);
      ENTRY.checksum.set(page, base, checksum);
    }
    for (const [number, page] of this.changedPages) this.file.write(number, page);
    this.changedFiles.clear();
    this.changedPages.clear();

    const root = this.file.store();
    this.label.vtocPages = this.file.length;
    this.label.vtocRecord = root.record;
    this.label.vtocChecksum = root.checksum;
  }

  /** Returns the page that holds a table entry, and the entry's offset in that page. */
  private locate(index: number): [Page, number] {
    const number = Math.floor(index / ENTRIES_PER_PAGE);
    let page = this.pages.get(number);
    if (page === undefined) {
      page = new Page();
      this.file.read(number, page);
      this.pages.set(number, page);
    }
    return [page, (index % ENTRIES_PER_PAGE) * ENTRY.size];
  }

  /** Finds a table entry as `locate` does, and marks its page to be stored by the next commit. */
  private change(index: number): [Page, number] {
    const [page, base] = this.locate(index);
    this.changedPages.set(Math.floor(index / ENTRIES_PER_PAGE), page);
    return [page, base];
  }
}
