// The segments that one run has used, held known until it ends.
//
// Snapped links and checked arguments hold segment numbers. If an outer ring could terminate one
// and have the number given to another segment, it could redirect an inner ring's references. So
// the run holds each on the supervisor's behalf, which no other ring can undo.

import type { AddressSpace, ProtectedSegment } from "../address-space.js";
import { SUPERVISOR_RING } from "../brackets.js";
import { decodeObject, type ObjectMap } from "./object-segment.js";

export class UsedSegments {
  private readonly numbers = new Map<ProtectedSegment, number>();
  private readonly objects = new Map<
    ProtectedSegment,
    { version: number; map: ObjectMap | undefined }
  >();

  constructor(private readonly space: AddressSpace) {}

  number(target: ProtectedSegment): number {
    const number = this.numbers.get(target) ?? this.space.initiate(target, SUPERVISOR_RING);
    this.numbers.set(target, number);
    return number;
  }

  /** The supervisor's own reading of its tables, made again if its contents have been replaced. */
  objectIn(target: ProtectedSegment): ObjectMap | undefined {
    return this.space.supervisor.within(() => {
      const contents = target.contents?.();
      if (contents === undefined) return undefined;
      const { words, count, version } = contents;
      const known = this.objects.get(target);
      const map = known?.version === version ? known.map : decodeObject(words, count);
      this.objects.set(target, { version, map });
      return map;
    });
  }

  pathOf(target: ProtectedSegment): string {
    return this.space.supervisor.within(() => target.pathname());
  }

  release(): void {
    for (const number of this.numbers.values()) this.space.terminate(number, SUPERVISOR_RING);
    this.numbers.clear();
  }
}
