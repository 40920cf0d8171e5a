// The segments that one run has used, held known until it ends.
//
// Snapped links and checked arguments hold segment numbers. If an outer ring could terminate one
// and have the number given to another segment, it could redirect an inner ring's references. So
// the run holds each on the supervisor's behalf, which no other ring can undo.

import type { Work } from "../../base/work.js";
import type { AddressSpace, ProtectedSegment, SegmentContents } from "../address-space.js";
import { SUPERVISOR_RING } from "../brackets.js";
import type { HostMemory } from "../native.js";
import { decodeObject, type ObjectMap } from "./object-segment.js";

export class UsedSegments {
  private readonly numbers = new Map<ProtectedSegment, number>();
  private readonly objects = new Map<
    ProtectedSegment,
    { version: number; map: ObjectMap | undefined }
  >();

  /** @param hostMemory Counts every reading of an object's tables, since the linker keeps them all. */
  constructor(
    private readonly space: AddressSpace,
    private readonly hostMemory: HostMemory,
  ) {}

  number(target: ProtectedSegment): number {
    const number = this.numbers.get(target) ?? this.space.initiate(target, SUPERVISOR_RING);
    this.numbers.set(target, number);
    return number;
  }

  /** Whether `objectIn` has read its contents as they now are, and so will not yield. */
  isRead(target: ProtectedSegment): boolean {
    return this.objects.get(target)?.version === this.contentsOf(target)?.version;
  }

  /** Whether these are still its tables. */
  holds(target: ProtectedSegment, map: ObjectMap): boolean {
    return this.isRead(target) && this.objects.get(target)?.map === map;
  }

  /** The supervisor's own reading of its tables, begun again whenever its contents are replaced. */
  *objectIn(target: ProtectedSegment): Work<ObjectMap | undefined> {
    let reading: { version: number; work: Work<ObjectMap | undefined> } | undefined;
    for (;;) {
      const contents = this.contentsOf(target);
      if (contents === undefined || this.isRead(target)) return this.objects.get(target)?.map;
      const { words, count, version } = contents;
      if (reading?.version !== version)
        reading = { version, work: decodeObject(words, count, this.hostMemory) };
      const { work } = reading;
      const step = this.space.supervisor.within(() => work.next());
      if (step.done) this.objects.set(target, { version, map: step.value });
      else yield;
    }
  }

  pathOf(target: ProtectedSegment): string {
    return this.space.supervisor.pathOf(target);
  }

  release(): void {
    for (const number of this.numbers.values()) this.space.terminate(number, SUPERVISOR_RING);
    this.numbers.clear();
  }

  private contentsOf(target: ProtectedSegment): SegmentContents | undefined {
    return this.space.supervisor.within(() => target.contents?.());
  }
}
