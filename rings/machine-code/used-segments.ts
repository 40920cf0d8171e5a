// Keeps the segments that one run of a program has used known until the run ends, and remembers the
// tables of those that are object segments.
//
// Resolved dynamic links and checked arguments contain segment numbers. If an outer ring could free
// such a number and have it given to another segment, the outer ring could redirect an inner ring's
// references. The run therefore initiates each segment (gives it a segment number) for ring 0,
// which no other ring can undo.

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

  /**
   * @param hostMemory Counts an object's tables each time they are read, because the linker keeps
   * every version.
   */
  constructor(
    private readonly space: AddressSpace,
    private readonly hostMemory: HostMemory,
  ) {}

  /** Returns the segment's number, which stays valid until the run ends. */
  number(target: ProtectedSegment): number {
    const number = this.numbers.get(target) ?? this.space.initiate(target, SUPERVISOR_RING);
    this.numbers.set(target, number);
    return number;
  }

  /** Returns whether `objectIn` has already read the current contents, and so will not yield. */
  isRead(target: ProtectedSegment): boolean {
    return this.objects.get(target)?.version === this.contentsOf(target)?.version;
  }

  /** Returns whether `map` still describes the current contents of the segment. */
  isCurrent(target: ProtectedSegment, map: ObjectMap): boolean {
    return this.isRead(target) && this.objects.get(target)?.map === map;
  }

  /**
   * Returns the tables of an object segment, or undefined for any other segment. The tables are
   * read in ring 0. If the contents are replaced during the reading, the reading starts again.
   */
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
