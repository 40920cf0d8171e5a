// Which records are in use.
//
// The rule that makes a commit atomic: no record that the last commit can reach is written until
// the next commit is on the disk. So a freed record stays busy until then, unless no commit ever
// knew of it. Two sets of bits follow from that: `listed` is what the next commit will store, and
// `busy` is what may not be handed out now.

import { PAGE_WORDS } from "../words.js";
import { LABEL_RECORDS } from "./label.js";
import { Page } from "./page.js";

/**
 * A permanent record is listed in the stored map. The map's own records are not, since storing
 * the map would then change it. Temporary records are paging space, and no commit knows of them.
 */
export type RecordUse = "permanent" | "free map" | "temporary";

/** The stored map uses the low 32 bits of each word, the lowest record in the lowest bit. */
const RECORDS_PER_PAGE = PAGE_WORDS * 32;

/** A set of numbers, 32 to a group. */
class Bits {
  constructor(readonly groups: number[] = []) {}

  has(index: number): boolean {
    return ((this.groups[index >> 5] ?? 0) & (1 << index)) !== 0;
  }

  /** The first number from `start` on that is not in the set. A full group is passed in one step. */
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
  private readonly uncommitted = new Set<number>();
  private readonly changedPages = new Set<number>();
  private retiring: number[] = [];
  /** No record below this one is free. */
  private lowestFree = LABEL_RECORDS;

  /** Takes in the stored map, and the records that it lies in. */
  load(pages: readonly Page[], ownRecords: readonly number[]): void {
    for (const page of pages) {
      for (let offset = 0; offset < PAGE_WORDS; offset++) {
        this.listed.groups.push(page.get(offset) | 0);
        this.busy.groups.push(page.get(offset) | 0);
      }
    }
    for (const record of ownRecords) this.busy.put(record, true);
  }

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

  /** One more than the highest record that is listed. */
  extent(): number {
    const group = this.listed.groups.findLastIndex((bits) => bits !== 0);
    return group < 0 ? 0 : group * 32 + 32 - Math.clz32(this.listed.groups[group] ?? 0);
  }

  /** A test of whether a record was busy when this was called. */
  busyNow(): (record: number) => boolean {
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

  /** The pages of the stored map that have changed since this was last called. */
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

  /** Marks a commit. The result is for `release`, once that commit is on the disk. */
  seal(): number[] {
    const retiring = this.retiring;
    this.retiring = [];
    this.uncommitted.clear();
    return retiring;
  }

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
