// The storage of one segment: its pages on the disk and, while it is active, its page table.
//
// A segment has a single `Segment` object however many processes use it, and so they all share the
// same pages. Each process that has a segment descriptor word (SDW) for the segment registers a
// trailer here. The trailers let the supervisor cut (invalidate) all those SDWs at once, for
// example when the access to the segment changes.

import type { FileMap } from "../disk/file-map.js";
import type { VtocKey } from "../disk/vtoc.js";

/** A link from a segment back to a holder of SDWs for that segment. */
export interface Trailer {
  /** Turns the holder's SDWs for the segment back into missing-segment faults. */
  cut(): void;
}

export class Segment {
  /** The core address of the page table, or undefined if the segment is not active. */
  pageTable: number | undefined;
  readonly trailers = new Set<Trailer>();

  /**
   * `key` names the segment's entry in the disk's table of contents. A temporary segment has no
   * key. It is paged like any other segment, but is never committed.
   */
  constructor(
    readonly file: FileMap,
    readonly key: VtocKey | undefined,
  ) {}

  get pages(): number {
    return this.file.length;
  }

  get temporary(): boolean {
    return this.key === undefined;
  }

  /** Cuts every SDW, so that each process faults at its next reference and is checked again. */
  cutDescriptors(): void {
    for (const trailer of this.trailers) trailer.cut();
    this.trailers.clear();
  }
}
