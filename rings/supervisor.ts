// Ring 0's view of memory.
//
// The supervisor is the same in every process, so all share one ring 0 descriptor segment. It holds
// the lowest segment numbers, which in every other ring give no access. They are lent in turn to
// whichever directories and tables the supervisor is using, so it can use any number of them.
// Ring 0 needs no ACL entry; but its words still come through the appending unit, and the same
// reference made with a user's descriptor segment loaded faults.

import { isRefusal, Refusal } from "../base/refusal.js";
import type { Machine } from "../emu/machine.js";
import { DescriptorClass, SLAVE_ACCESS, WRITE_PERMIT } from "../emu/memory/descriptors.js";
import type { Segment, Trailer } from "../emu/memory/segment.js";
import { SEGMENT_WORDS, type Words } from "../emu/words.js";
import { type DescriptorSegment, DescriptorSegments } from "./descriptor-segments.js";

/** Numbers below this are the supervisor's. Number 0 is never lent, so that it can mean "none". */
export const FIRST_USER_SEGMENT = 0o200;

const READ_AND_WRITE = SLAVE_ACCESS | WRITE_PERMIT | DescriptorClass.data;

/** A segment with a place in the hierarchy. These are used in ring 0. */
export interface NamedSegment {
  /** Throws if the segment has been deleted. */
  readonly segment: Segment;
  pathname(): string;
}

/** A segment's words, as ring 0 reaches them. */
export class SupervisorView implements Words, Trailer {
  /** The segment number that it has on loan, or 0. */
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

  /** Does some work in ring 0, as a fault handler must, and returns to the ring it came from. */
  within<Result>(work: () => Result): Result {
    const previous = this.descriptorSegments.loaded ?? this;
    this.descriptorSegments.load(this);
    try {
      return work();
    } finally {
      this.descriptorSegments.load(previous);
    }
  }

  /** A pathname is read from directories, so finding it takes ring 0. */
  pathOf(target: NamedSegment): string {
    return this.within(() => target.pathname());
  }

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

  /** The supervisor lengthens a segment before it uses the room, so this is a damaged structure. */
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

/** The disk knows only records. This adds whose they are. */
export const namingSegment = (cause: unknown, target: NamedSegment): unknown =>
  isRefusal(cause) ? new Refusal(cause.code, cause.reason, target.pathname()) : cause;
