// A work segment is a stack or a linkage segment: temporary storage that belongs to one ring of one
// process.
//
// A work segment is in no directory, so nobody can use a pathname to reach it or to change its ring
// brackets.

import { Refusal } from "../../base/refusal.js";
import type { Segment } from "../../emu/memory/segment.js";
import type { AddressSpace, ProtectedSegment } from "../address-space.js";
import { bracketsOf, type Protection, SUPERVISOR_RING } from "../brackets.js";

/**
 * The most pages in one work segment. 64 pages are 64K words, the same limit as in Multics. If a
 * work segment could grow to a segment's full 256K words, an offset past its end would wrap round
 * to 0 and cause no fault.
 */
const WORK_SEGMENT_PAGES = 64;
/** The most pages in all the work segments of one process together. */
const WORK_PAGE_LIMIT = 512;

export class WorkSegment implements ProtectedSegment {
  readonly segment: Segment;
  readonly number: number;

  /** @param all The set of the process's work segments. The new segment adds itself to the set. */
  constructor(
    private readonly space: AddressSpace,
    private readonly all: Set<WorkSegment>,
    private readonly purpose: "stack" | "linkage",
    private readonly ring: number,
    private readonly mode: number,
  ) {
    this.segment = space.supervisor.machine.storage.create(true);
    this.number = space.initiate(this, SUPERVISOR_RING);
    all.add(this);
  }

  pathname(): string {
    return `${this.purpose}_${this.ring}`;
  }

  protection(): Protection {
    return { mode: this.mode, brackets: bracketsOf(this.ring) };
  }

  extendTo(pages: number): void {
    const others = [...this.all].reduce(
      (sum, one) => sum + (one === this ? 0 : one.segment.pages),
      0,
    );
    if (pages > WORK_SEGMENT_PAGES) {
      throw new Refusal(
        "stack_overflow",
        `A ${this.purpose} segment has at most ${WORK_SEGMENT_PAGES}K words`,
        this.pathname(),
      );
    }
    if (others + pages > WORK_PAGE_LIMIT) {
      const reason = `A process's stacks have at most ${WORK_PAGE_LIMIT}K words together. Release some command levels`;
      throw new Refusal("stack_overflow", reason, this.pathname());
    }
    this.space.supervisor.machine.storage.resize(this.segment, pages);
  }

  destroy(): void {
    this.all.delete(this);
    this.space.terminate(this.number, SUPERVISOR_RING);
    this.space.supervisor.machine.storage.destroy(this.segment);
  }
}
