// Ring 0's view of memory.
//
// The supervisor is the same in every process, so all processes share one descriptor segment for
// ring 0. The supervisor owns the lowest segment numbers, which give no access in any other ring.
// It lends these numbers in rotation to the directories and tables that it is using, so it can use
// any number of segments.
//
// Ring 0 needs no entry on an access control list, but its references still go through the
// appending unit (the address translation hardware). The same reference faults if it is made while
// a user's descriptor segment is loaded.

import { isRefusal, Refusal } from "../base/refusal.js";
import type { Machine } from "../emu/machine.js";
import { DescriptorClass, SLAVE_ACCESS, WRITE_PERMIT } from "../emu/memory/descriptors.js";
import type { Segment, Trailer } from "../emu/memory/segment.js";
import { SEGMENT_WORDS, type Words } from "../emu/words.js";
import { type DescriptorSegment, DescriptorSegments } from "./descriptor-segments.js";

/**
 * Segment numbers below this belong to the supervisor. Number 0 is never lent, and means "none".
 */
export const FIRST_USER_SEGMENT = 0o200;

const READ_AND_WRITE = SLAVE_ACCESS | WRITE_PERMIT | DescriptorClass.data;

/** A segment that has a pathname. Use these members only in ring 0. */
export interface NamedSegment {
  /** The segment's storage. Reading this property throws if the segment has been deleted. */
  readonly segment: Segment;
  pathname(): string;
}

/** Reads and writes one segment's words from ring 0. */
export class SupervisorView implements Words, Trailer {
  /** The segment number that the supervisor has lent to this view, or 0 if it has none. */
  number = 0;

  constructor(
    private readonly supervisor: Supervisor,
    readonly target: NamedSegment,
  ) {}

  get(offset: number): number {
    return this.supervisor.machine.unit.read(this.numberFor(offset), offset);
  }

  set(offset: number, word: number): void {
    this.supervisor.machine.unit.write(this.numberFor(offset), offset, word);
  }

  readBlock(offset: number, count: number): Float64Array {
    return this.supervisor.machine.unit.readBlock(this.numberFor(offset, count), offset, count);
  }

  writeBlock(offset: number, block: Float64Array): void {
    this.supervisor.machine.unit.writeBlock(this.numberFor(offset, block.length), offset, block);
  }

  cut(): void {
    if (this.number !== 0) this.supervisor.descriptorSegments.cut(this.supervisor, this.number);
  }

  private numberFor(offset: number, count = 1): number {
    if (offset + count > SEGMENT_WORDS) throw pastTheEnd(this.target, offset);
    return this.number || this.supervisor.lendNumber(this);
  }
}

export class Supervisor implements DescriptorSegment {
  address: number | undefined;
  readonly descriptorSegments: DescriptorSegments;
  private readonly borrowers: SupervisorView[] = [];
  private lastLent = 0;

  constructor(readonly machine: Machine) {
    this.descriptorSegments = new DescriptorSegments(machine);
    this.descriptorSegments.load(this);
  }

  /**
   * Runs `work` with ring 0's descriptors loaded, and then loads the previous descriptors again.
   */
  within<Result>(work: () => Result): Result {
    const previous = this.descriptorSegments.loaded ?? this;
    this.descriptorSegments.load(this);
    try {
      return work();
    } finally {
      this.descriptorSegments.load(previous);
    }
  }

  /** Returns a segment's pathname. Pathnames are read from directories, so this enters ring 0. */
  pathOf(target: NamedSegment): string {
    return this.within(() => target.pathname());
  }

  /** Lends the next segment number to a view, and takes it from the view that had it before. */
  lendNumber(view: SupervisorView): number {
    this.lastLent = (this.lastLent % (FIRST_USER_SEGMENT - 1)) + 1;
    const previous = this.borrowers[this.lastLent];
    if (previous !== undefined) {
      previous.cut();
      previous.number = 0;
    }
    this.borrowers[this.lastLent] = view;
    view.number = this.lastLent;
    return view.number;
  }

  missingSegment(number: number): void {
    const view = this.borrower(number);
    this.descriptorSegments.connect(number, view.target.segment, READ_AND_WRITE, view);
  }

  /**
   * Refuses a reference past the end of a segment. The supervisor always lengthens a segment before
   * it uses the space, so such a reference means that a stored structure is damaged.
   */
  outOfBounds(number: number, offset: number): never {
    throw pastTheEnd(this.borrower(number).target, offset);
  }

  accessViolation(number: number): never {
    throw new Error(`the supervisor made a forbidden reference to segment ${number}`);
  }

  pageFailure(number: number, cause: unknown): never {
    throw namingSegment(cause, this.borrower(number).target);
  }

  private borrower(number: number): SupervisorView {
    return this.borrowers[number] ?? this.accessViolation(number);
  }
}

const pastTheEnd = (target: NamedSegment, offset: number): Refusal =>
  new Refusal("damaged", `Its structure points past its end, to word ${offset}`, target.pathname());

/** Adds a segment's pathname to a refusal from the disk, which knows only record numbers. */
export const namingSegment = (cause: unknown, target: NamedSegment): unknown =>
  isRefusal(cause) ? new Refusal(cause.code, cause.reason, target.pathname()) : cause;
