// Descriptor segments, and which of them is loaded. Changing ring is loading another.
//
// A descriptor segment is only a cache of access that has been worked out. It gets its core when it
// is first loaded, and may lose it whenever it is not: every reference then faults once more. So an
// idle process needs no core at all.

import type { Machine } from "../emu/machine.js";
import type { SegmentFaults } from "../emu/memory/appending-unit.js";
import { SEGMENT_NUMBERS } from "../emu/memory/core.js";
import { segmentDescriptor } from "../emu/memory/descriptors.js";
import { Pool } from "../emu/memory/pool.js";
import type { Segment, Trailer } from "../emu/memory/segment.js";

export interface DescriptorSegment extends SegmentFaults {
  /** Where it lies in core, if anywhere. */
  address: number | undefined;
}

export class DescriptorSegments {
  readonly pool: Pool<DescriptorSegment>;
  readonly meters = { segmentFaults: 0 };
  loaded: DescriptorSegment | undefined;

  constructor(private readonly machine: Machine) {
    this.pool = new Pool(machine.core.descriptorSegments, (holder) => {
      if (holder !== this.loaded) this.release(holder);
    });
  }

  load(descriptors: DescriptorSegment): void {
    if (descriptors.address === undefined) {
      descriptors.address = this.pool.take(descriptors);
      this.machine.core.clear(descriptors.address, SEGMENT_NUMBERS);
      this.machine.unit.clearAssociativeMemory();
    }
    this.loaded = descriptors;
    this.machine.unit.loadDescriptorBase(descriptors.address, descriptors);
  }

  release(descriptors: DescriptorSegment): void {
    if (descriptors.address !== undefined) this.pool.give(descriptors.address);
    descriptors.address = undefined;
  }

  /** Answers a missing-segment fault with an SDW that leads to the segment's page table. */
  connect(number: number, segment: Segment, access: number, trailer: Trailer): void {
    const pageTable = this.machine.paging.activate(segment);
    segment.trailers.add(trailer);
    this.answer(number, segmentDescriptor(pageTable, segment.pages, access));
  }

  /** Answers a missing-segment fault, in the descriptor segment that is loaded. */
  answer(number: number, descriptor: number): void {
    const address = this.loaded?.address;
    if (address === undefined) throw new Error("a fault came from no descriptor segment");
    this.machine.core.set(address + number, descriptor);
    this.meters.segmentFaults++;
  }

  /** Makes an SDW a missing-segment fault again. */
  cut({ address }: DescriptorSegment, number: number): void {
    if (address === undefined) return;
    this.machine.core.set(address + number, 0);
    this.machine.unit.clearAssociativeMemory();
  }
}
