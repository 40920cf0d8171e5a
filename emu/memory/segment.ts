// A segment's storage: its pages on the disk and, while it is active, its page table in core.
//
// There is one of these for a segment however many processes know it, which is what makes it
// shared. Each process that has an SDW for it leaves a trailer, so that all can be cut at once.

import type { FileMap } from "../disk/file-map.js";
import type { VtocKey } from "../disk/vtoc.js";

export interface Trailer {
  /** Turns this holder's SDWs for the segment back into missing-segment faults. */
  cut(): void;
}

export class Segment {
  /** The core address of the page table, while the segment is active. */
  pageTable: number | undefined;
  readonly trailers = new Set<Trailer>();

  /** A temporary segment has no key: it is paged like any other, but never committed. */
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

  /** Makes the next reference from any process fault, and work its access out afresh. */
  cutDescriptors(): void {
    for (const trailer of this.trailers) trailer.cut();
    this.trailers.clear();
  }
}
