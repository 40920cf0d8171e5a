// Gives core to descriptor segments, and tracks which one the hardware has loaded. A descriptor
// segment is a table of segment descriptor words (SDWs), one for each segment number. A process
// changes ring by loading another descriptor segment.
//
// A descriptor segment is only a cache of access that has already been worked out. It gets its core
// when it is loaded, and may lose that core at any time while it is not loaded. Each segment then
// faults once more on its next use. An idle process therefore needs no core at all.

import type { Machine } from "../emu/machine.js";
import type { SegmentFaults } from "../emu/memory/appending-unit.js";
import { SEGMENT_NUMBERS } from "../emu/memory/core.js";
import { segmentDescriptor } from "../emu/memory/descriptors.js";
import { Pool } from "../emu/memory/pool.js";
import type { Segment, Trailer } from "../emu/memory/segment.js";

export interface DescriptorSegment extends SegmentFaults {
  /** The address of the descriptor segment in core, or undefined if it has no core at present. */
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

  /** Answers a missing-segment fault by storing an SDW in the descriptor segment that is loaded. */
  answer(number: number, descriptor: number): void {
    const address = this.loaded?.address;
    if (address === undefined) throw new Error("a fault came from no descriptor segment");
    this.machine.core.set(address + number, descriptor);
    this.meters.segmentFaults++;
  }

  /** Erases an SDW, so that the next reference to the segment causes a missing-segment fault. */
  cut({ address }: DescriptorSegment, number: number): void {
    if (address === undefined) return;
    this.machine.core.set(address + number, 0);
    this.machine.unit.clearAssociativeMemory();
  }
}
