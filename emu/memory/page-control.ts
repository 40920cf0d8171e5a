// Page control, which moves pages between the disk and core (main memory) on demand.
//
// A segment is active while it has a page table in core. The table has one page table word (PTW)
// for each page, and the segment descriptor words (SDWs) of processes point to the table. When core
// is full, frames are reclaimed by the clock algorithm (see pool.ts), and page tables are reclaimed
// in rotation.
//
// A page fault reads and writes the disk at once, without blocking, so the code that caused the
// fault never notices it. Page control keeps a set of the modified pages of permanent segments, so
// that a commit takes time only for the pages that changed.

import { upperHalf } from "../words.js";
import { AppendingUnit, type PageFaults } from "./appending-unit.js";
import type { Core } from "./core.js";
import {
  ADDRESS_UNIT,
  DirectedFault,
  PAGE_MODIFIED,
  PAGE_USED,
  pageDescriptor,
} from "./descriptors.js";
import { Pool } from "./pool.js";
import type { Segment } from "./segment.js";

/** A page that is in core. */
interface ResidentPage {
  readonly segment: Segment;
  readonly page: number;
  /** The core address of the page's PTW. */
  readonly ptw: number;
}

export class PageControl implements PageFaults {
  readonly unit: AppendingUnit;
  readonly frames: Pool<ResidentPage>;
  readonly pageTables: Pool<Segment>;
  readonly meters = { pageFaults: 0, evictions: 0 };
  /** Called when a page of a permanent segment changes for the first time since it was saved. */
  onModified: (() => void) | undefined;
  onPageFault: ((segment: Segment, page: number) => void) | undefined;
  /** The modified pages of permanent segments, keyed by the core address of their frames. */
  private readonly modified = new Map<number, ResidentPage>();

  constructor(private readonly core: Core) {
    this.unit = new AppendingUnit(core, this);
    this.frames = new Pool(core.frames, (resident, frame) =>
      this.considerEvicting(resident, frame),
    );
    this.pageTables = new Pool(core.pageTables, (segment) => this.deactivate(segment));
  }

  get hasModifiedPages(): boolean {
    return this.modified.size > 0;
  }

  /** Returns the core address of the segment's page table, creating the table if necessary. */
  activate(segment: Segment): number {
    if (segment.pageTable === undefined) {
      segment.pageTable = this.pageTables.take(segment);
      for (let page = 0; page < segment.pages; page++) {
        this.core.set(segment.pageTable + page, DirectedFault.missingPage);
      }
    }
    return segment.pageTable;
  }

  /** Writes the segment's modified pages to the disk, and frees its frames and its page table. */
  deactivate(segment: Segment): void {
    if (segment.pageTable === undefined) return;
    segment.cutDescriptors();
    for (const [frame, resident] of this.residentPages(segment, 0)) this.evict(resident, frame);
    this.pageTables.give(segment.pageTable);
    segment.pageTable = undefined;
  }

  /**
   * Changes the length of a segment. Every SDW for the segment contains the old length, so all of
   * them are cut (turned back into missing-segment faults).
   */
  resize(segment: Segment, pages: number): void {
    const dropped = this.residentPages(segment, pages);
    const oldPages = segment.pages;
    segment.file.resize(pages);
    segment.cutDescriptors();
    for (const [frame, resident] of dropped) this.discard(resident, frame);
    if (segment.pageTable === undefined) return;
    for (let page = oldPages; page < pages; page++) {
      this.core.set(segment.pageTable + page, DirectedFault.missingPage);
    }
  }

  /** Handles a page fault: takes a frame, reads the page into it, and points the PTW at it. */
  missingPage(pageTable: number, page: number): void {
    const segment = this.pageTables.ownerAt(pageTable);
    if (segment === undefined) throw new Error("an SDW points to a page table that is free");
    const frame = this.frames.take({ segment, page, ptw: pageTable + page });
    try {
      segment.file.read(page, this.core.frame(frame));
    } catch (error) {
      this.frames.give(frame);
      throw error;
    }
    this.core.set(pageTable + page, pageDescriptor(frame));
    this.meters.pageFaults++;
    this.onPageFault?.(segment, page);
  }

  pageModified(frame: number): void {
    const resident = this.frames.ownerAt(frame);
    if (resident === undefined || resident.segment.temporary) return;
    this.modified.set(frame, resident);
    this.onModified?.();
  }

  /** Writes every modified page of every permanent segment to the disk. The pages stay in core. */
  writeModifiedPages(): void {
    for (const [frame, resident] of this.modified) this.clean(resident, frame);
    this.modified.clear();
    this.unit.clearAssociativeMemory();
  }

  /** Marks every page in core as modified. This is needed when the disk may have lost its copy. */
  markAllModified(): void {
    for (const [frame, resident] of this.frames.taken()) {
      this.testAndClearBit(resident, PAGE_MODIFIED);
      this.core.set(resident.ptw, this.core.get(resident.ptw) + PAGE_MODIFIED);
      this.pageModified(frame);
    }
  }

  /** Returns each page of the segment that is in core, from page `first` on, with its frame. */
  residentPages(segment: Segment, first: number): [number, ResidentPage][] {
    const found: [number, ResidentPage][] = [];
    if (segment.pageTable === undefined) return found;
    for (let page = first; page < segment.pages; page++) {
      const ptw = this.core.get(segment.pageTable + page);
      if (ptw === DirectedFault.missingPage) continue;
      const frame = upperHalf(ptw) * ADDRESS_UNIT;
      found.push([frame, { segment, page, ptw: segment.pageTable + page }]);
    }
    return found;
  }

  /**
   * Takes one step of the clock algorithm. If the page has been used since the hand last passed,
   * its used bit is turned off and it stays in core. Otherwise the page is evicted.
   */
  private considerEvicting(resident: ResidentPage, frame: number): void {
    if (this.testAndClearBit(resident, PAGE_USED)) return;
    this.evict(resident, frame);
    this.meters.evictions++;
  }

  private evict(resident: ResidentPage, frame: number): void {
    this.clean(resident, frame);
    this.discard(resident, frame);
  }

  /** Writes a page to the disk if it has been modified. */
  private clean(resident: ResidentPage, frame: number): void {
    if (this.testAndClearBit(resident, PAGE_MODIFIED)) {
      resident.segment.file.write(resident.page, this.core.frame(frame));
    }
  }

  /** Removes a page from core without writing it to the disk. */
  private discard({ ptw }: ResidentPage, frame: number): void {
    this.core.set(ptw, DirectedFault.missingPage);
    this.modified.delete(frame);
    this.frames.give(frame);
    this.unit.clearAssociativeMemory();
  }

  /** Turns off one bit of a page's PTW, and returns whether the bit was on. */
  private testAndClearBit({ ptw }: ResidentPage, bit: number): boolean {
    const word = this.core.get(ptw);
    this.core.set(ptw, word - (word & bit));
    return (word & bit) !== 0;
  }
}
