// The free map, which tracks which records of the disk are in use.
//
// One rule makes a commit atomic: a record that belongs to the last commit is never overwritten
// until the next commit is on the disk. A freed record therefore cannot be reused until then,
// unless it never belonged to a commit. For this reason the map has two sets of bits. `listed`
// holds the records that the next commit will store as in use, and `busy` holds the records that
// must not be allocated now.

import { PAGE_WORDS } from "../words.js";
import { LABEL_RECORDS } from "./label.js";
import { Page } from "./page.js";

/**
 * What a record is used for. Only permanent records are listed in the stored map. The map's own
 * records are not listed, because storing the map would then change the map. Temporary records hold
 * the pages of temporary segments, and never belong to a commit.
 */
export type RecordUse = "permanent" | "free map" | "temporary";

/**
 * How many records one page of the stored map covers. The map uses the low 32 bits of each word,
 * with the lowest record number in the lowest bit.
 */
const RECORDS_PER_PAGE = PAGE_WORDS * 32;

/** A set of numbers, stored as one bit for each number in groups of 32 bits. */
class Bits {
  constructor(readonly groups: number[] = []) {}

  has(index: number): boolean {
    return ((this.groups[index >> 5] ?? 0) & (1 << index)) !== 0;
  }

  /** Returns the first number from `start` on that is not in the set, skipping full groups. */
  firstClear(start: number): number {
    let index = start;
    while (this.has(index)) {
      const groupIsFull = this.groups[index >> 5] === ~0;
      index += groupIsFull ? 32 - (index & 31) : 1;
    }
    return index;
  }

  put(index: number, value: boolean): void {
    while (this.groups.length <= index >> 5) this.groups.push(0);
    const group = this.groups[index >> 5] ?? 0;
    this.groups[index >> 5] = value ? group | (1 << index) : group & ~(1 << index);
  }
}

export class FreeMap {
  private readonly listed = new Bits();
  private readonly busy = new Bits();
  /** The records allocated since the last commit began. If freed, they can be reused at once. */
  private readonly uncommitted = new Set<number>();
  private readonly changedPages = new Set<number>();
  /** The freed records that an earlier commit still uses, which must stay busy for now. */
  private retiring: number[] = [];
  /** Where the search for a free record starts. No record with a lower number is free. */
  private lowestFree = LABEL_RECORDS;

  /** Loads the stored map from its pages. `ownRecords` are the records that hold the map itself. */
  load(pages: readonly Page[], ownRecords: readonly number[]): void {
    for (const page of pages) {
      for (let offset = 0; offset < PAGE_WORDS; offset++) {
        this.listed.groups.push(page.get(offset) | 0);
        this.busy.groups.push(page.get(offset) | 0);
      }
    }
    for (const record of ownRecords) this.busy.put(record, true);
  }

  /** Marks the lowest free record as busy, and returns its number. */
  allocate(use: RecordUse): number {
    const record = this.busy.firstClear(this.lowestFree);
    this.lowestFree = record + 1;
    this.busy.put(record, true);
    if (use === "permanent") this.list(record, true);
    if (use !== "temporary") this.uncommitted.add(record);
    return record;
  }

  free(record: number, use: RecordUse): void {
    if (use === "permanent") this.list(record, false);
    if (use === "temporary" || this.uncommitted.delete(record)) this.release([record]);
    else this.retiring.push(record);
  }

  isListed(record: number): boolean {
    return this.listed.has(record);
  }

  /** Returns one more than the number of the highest listed record, or 0 if none is listed. */
  extent(): number {
    const group = this.listed.groups.findLastIndex((bits) => bits !== 0);
    return group < 0 ? 0 : group * 32 + 32 - Math.clz32(this.listed.groups[group] ?? 0);
  }

  /** Returns a function that says whether a record was busy at the time of this call. */
  snapshotBusy(): (record: number) => boolean {
    const copy = new Bits([...this.busy.groups]);
    return (record) => copy.has(record);
  }

  busyCount(): number {
    let count = 0;
    for (let bits of this.busy.groups) for (; bits !== 0; bits &= bits - 1) count++;
    return count;
  }

  /** Makes the next commit store the whole map. */
  markAllChanged(): void {
    for (let number = 0; number * PAGE_WORDS < this.listed.groups.length; number++)
      this.changedPages.add(number);
  }

  /** Returns the pages of the stored map that have changed since the last call, by page number. */
  takeChangedPages(): Map<number, Page> {
    const pages = new Map<number, Page>();
    for (const number of this.changedPages) {
      const page = new Page();
      for (let offset = 0; offset < PAGE_WORDS; offset++) {
        page.set(offset, (this.listed.groups[number * PAGE_WORDS + offset] ?? 0) >>> 0);
      }
      pages.set(number, page);
    }
    this.changedPages.clear();
    return pages;
  }

  /**
   * Notes that a commit is starting, and returns the freed records that older commits still use.
   * The caller passes them to `release` once the new commit is on the disk.
   */
  seal(): number[] {
    const retiring = this.retiring;
    this.retiring = [];
    this.uncommitted.clear();
    return retiring;
  }

  /** Makes records available for allocation again. */
  release(records: readonly number[]): void {
    for (const record of records) {
      this.busy.put(record, false);
      this.lowestFree = Math.min(this.lowestFree, record);
    }
  }

  private list(record: number, value: boolean): void {
    this.listed.put(record, value);
    this.changedPages.add(Math.floor(record / RECORDS_PER_PAGE));
  }
}
