// Page control: page tables for active segments, and frames for their pages, both on demand.
//
// Frames are replaced by the clock algorithm, and page tables in turn. The disk is read and written
// at once, inside the fault, so a page fault is invisible to the code that takes it. The modified
// frames of permanent segments are kept in a set, so that a commit costs only what changed.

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

interface ResidentPage {
  readonly segment: Segment;
  readonly page: number;
  /** The core address of its PTW. */
  readonly ptw: number;
}

export class PageControl implements PageFaults {
  readonly unit: AppendingUnit;
  readonly frames: Pool<ResidentPage>;
  readonly pageTables: Pool<Segment>;
  readonly meters = { pageFaults: 0, evictions: 0 };
  /** Called when a page of a permanent segment is first changed. */
  onModified: (() => void) | undefined;
  onPageFault: ((segment: Segment, page: number) => void) | undefined;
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

  /** The address of the segment's page table, made now if it has none. */
  activate(segment: Segment): number {
    if (segment.pageTable === undefined) {
      segment.pageTable = this.pageTables.take(segment);
      for (let page = 0; page < segment.pages; page++) {
        this.core.set(segment.pageTable + page, DirectedFault.missingPage);
      }
    }
    return segment.pageTable;
  }

  /** Writes the segment's modified pages, and takes back all its core. */
  deactivate(segment: Segment): void {
    if (segment.pageTable === undefined) return;
    segment.cutDescriptors();
    for (const [frame, resident] of this.residentPages(segment, 0)) this.evict(resident, frame);
    this.pageTables.give(segment.pageTable);
    segment.pageTable = undefined;
  }

  /** The length is in every SDW, so all are cut. */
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

  /** Writes every modified page of a permanent segment. The pages stay in core. */
  writeModifiedPages(): void {
    for (const [frame, resident] of this.modified) this.clean(resident, frame);
    this.modified.clear();
    this.unit.clearAssociativeMemory();
  }

  /** Marks every page in core as modified, for when the disk may have lost its copy. */
  markAllModified(): void {
    for (const [frame, resident] of this.frames.taken()) {
      this.takeBit(resident, PAGE_MODIFIED);
      this.core.set(resident.ptw, this.core.get(resident.ptw) + PAGE_MODIFIED);
      this.pageModified(frame);
    }
  }

  /** The frames that hold the segment's pages from `first` on. */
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

  /** The clock's step: a page used since the hand last came by is spared once. */
  private considerEvicting(resident: ResidentPage, frame: number): void {
    if (this.takeBit(resident, PAGE_USED)) return;
    this.evict(resident, frame);
    this.meters.evictions++;
  }

  private evict(resident: ResidentPage, frame: number): void {
    this.clean(resident, frame);
    this.discard(resident, frame);
  }

  private clean(resident: ResidentPage, frame: number): void {
    if (this.takeBit(resident, PAGE_MODIFIED)) {
      resident.segment.file.write(resident.page, this.core.frame(frame));
    }
  }

  private discard({ ptw }: ResidentPage, frame: number): void {
    this.core.set(ptw, DirectedFault.missingPage);
    this.modified.delete(frame);
    this.frames.give(frame);
    this.unit.clearAssociativeMemory();
  }

  /** Turns a bit of a PTW off, and tells whether it was on. */
  private takeBit({ ptw }: ResidentPage, bit: number): boolean {
    const word = this.core.get(ptw);
    this.core.set(ptw, word - (word & bit));
    return (word & bit) !== 0;
  }
}
