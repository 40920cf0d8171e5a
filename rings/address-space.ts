// A process's address space: its known segments, and a descriptor segment for each ring it uses.
//
// Making a segment known only gives it a number, and grants nothing. Access is worked out at the
// first reference in each ring, when the missing-segment fault asks the hierarchy for the user's
// mode and the brackets. Whoever changes either cuts the SDWs, so the next reference asks again.
// In a confined process, the handler also withholds `e` from every segment outside the confinement.

import { Refusal } from "../base/refusal.js";
import { SEGMENT_NUMBERS } from "../emu/memory/core.js";
import { isDirectedFault, Reference } from "../emu/memory/descriptors.js";
import type { Segment, Trailer } from "../emu/memory/segment.js";
import { octal, pagesFor, type Words } from "../emu/words.js";
import {
  accessText,
  bracketsRefusal,
  denial,
  descriptorAccess,
  Mode,
  type Operation,
  type Protection,
  SUPERVISOR_BRACKETS,
  SUPERVISOR_RING,
} from "./brackets.js";
import { type Confinement, notAvailable } from "./confinement.js";
import type { DescriptorSegment } from "./descriptor-segments.js";
import {
  FIRST_USER_SEGMENT,
  type NamedSegment,
  namingSegment,
  type Supervisor,
} from "./supervisor.js";
import type { User } from "./user.js";

const KNOWN_SEGMENT_LIMIT = SEGMENT_NUMBERS - FIRST_USER_SEGMENT;

/** So many entries can never be held by a ring, so that commands and gates can always be called. */
const KEPT_FOR_COMMANDS = 8;

/** What the hierarchy tells about a segment. These are called in ring 0. */
export interface ProtectedSegment extends NamedSegment {
  protection(user: User): Protection;
  /** Lengthens it, within its quota. */
  extendTo(pages: number): void;
  /** For the linker, which reads object segments that their users may only call. */
  contents?(): SegmentContents;
}

export interface SegmentContents {
  readonly words: Words;
  readonly count: number;
  /** It changes when the contents are replaced. */
  readonly version: number;
}

const OPERATIONS: Record<Reference, Operation> = {
  [Reference.read]: "read",
  [Reference.ownRead]: "read",
  [Reference.write]: "write",
  [Reference.execute]: "execute",
};

/** An entry in the known segment table. */
export class KnownSegment implements Trailer {
  /** By ring: how many times that ring has initiated it, and not yet terminated it. */
  readonly uses = new Map<number, number>();
  /** The storage that holds this trailer, and the protection that its SDWs were made from. */
  connection: { readonly segment: Segment; readonly protection: Protection } | undefined;

  constructor(
    private readonly space: AddressSpace,
    readonly number: number,
    readonly target: ProtectedSegment,
  ) {}

  get held(): boolean {
    return this.uses.size > 0;
  }

  cut(): void {
    this.connection?.segment.trailers.delete(this);
    this.connection = undefined;
    this.space.cutDescriptors(this.number);
  }
}

export class AddressSpace {
  /** Told of each reference that protection has stopped. */
  onViolation: ((refusal: Refusal) => void) | undefined;
  /** Told of each fault, while the user is watching. */
  tracer: ((line: string) => void) | undefined;
  private readonly table: (KnownSegment | undefined)[] = [];
  private readonly known = new Map<ProtectedSegment, KnownSegment>();
  private readonly rings = new Map<number, RingDescriptors>();
  private confinedTo: Confinement<ProtectedSegment> | undefined;

  constructor(
    readonly supervisor: Supervisor,
    readonly user: User,
  ) {}

  /** The limit on which segments the process may execute, if it has one. */
  get confinement(): Confinement<ProtectedSegment> | undefined {
    return this.confinedTo;
  }

  /** Confines the process, unless it is confined already, and cuts the descriptors made so far. */
  confine(confinement: Confinement<ProtectedSegment>): void {
    if (this.confinedTo !== undefined) return;
    this.confinedTo = confinement;
    for (const entry of this.known.values()) entry.cut();
  }

  /** Returns whether the process is confined to a set of segments that lacks this one. */
  isOutsideConfinement(target: ProtectedSegment): boolean {
    return this.confinedTo?.allows(target) === false;
  }

  /** The segment's number, which stays its own until each ring has undone what it did here. */
  initiate(target: ProtectedSegment, ring: number): number {
    if (this.holdsItsLimit && !this.known.get(target)?.held) {
      const reason = `A process can know at most ${KNOWN_SEGMENT_LIMIT} segments at once, of which ${KEPT_FOR_COMMANDS} are kept for commands`;
      throw new Refusal("limit_reached", reason);
    }
    const { uses, number } = this.makeKnown(target);
    uses.set(ring, (uses.get(ring) ?? 0) + 1);
    return number;
  }

  terminate(number: number, ring: number): void {
    const entry = this.entry(number);
    const uses = entry?.uses.get(ring);
    if (entry === undefined || uses === undefined) {
      throw new Refusal("no_entry", `Ring ${ring} has not initiated a segment ${octal(number)}`);
    }
    if (uses > 1) entry.uses.set(ring, uses - 1);
    else entry.uses.delete(ring);
    if (!entry.held) this.forget(entry);
  }

  /** The segment's entry, made now if it has none. Unless a ring holds it, a full table may take it back. */
  makeKnown(target: ProtectedSegment): KnownSegment {
    let entry = this.known.get(target);
    if (entry !== undefined) return entry;
    if (this.known.size === KNOWN_SEGMENT_LIMIT) {
      const oldest = [...this.known.values()].find(({ held }) => !held);
      if (oldest !== undefined) this.forget(oldest);
    }
    const hasGap = this.known.size < this.table.length;
    const index = hasGap ? this.table.indexOf(undefined) : this.table.length;
    entry = new KnownSegment(this, FIRST_USER_SEGMENT + index, target);
    this.table[index] = entry;
    this.known.set(target, entry);
    return entry;
  }

  entry(number: number): KnownSegment | undefined {
    return number < FIRST_USER_SEGMENT ? undefined : this.table[number - FIRST_USER_SEGMENT];
  }

  /** In the order of their numbers. */
  entries(): KnownSegment[] {
    return this.table.filter((entry) => entry !== undefined);
  }

  /** The SDW that a ring has for a segment at this moment: 0 until its first reference there. */
  descriptor(ring: number, number: number): number {
    const address = this.rings.get(ring)?.address;
    return address === undefined ? 0 : this.supervisor.machine.core.get(address + number);
  }

  /** The SDW that a reference from a ring would meet. It is called in ring 0, and leaves nothing known. */
  descriptorOnceFaulted(ring: number, target: ProtectedSegment): number {
    const number = this.initiate(target, SUPERVISOR_RING);
    try {
      return this.supervisor.within(() => {
        this.load(ring);
        this.supervisor.machine.unit.control(number);
        return this.descriptor(ring, number);
      });
    } finally {
      this.terminate(number, SUPERVISOR_RING);
    }
  }

  /** Loads the descriptor segment of a ring. */
  load(ring: number): void {
    let descriptors = this.rings.get(ring);
    if (descriptors === undefined) {
      descriptors = new RingDescriptors(this, ring);
      this.rings.set(ring, descriptors);
    }
    this.supervisor.descriptorSegments.load(descriptors);
  }

  cutDescriptors(number: number): void {
    for (const ring of this.rings.values()) this.supervisor.descriptorSegments.cut(ring, number);
  }

  cutDescriptorsOf(target: ProtectedSegment): void {
    this.known.get(target)?.cut();
  }

  /** Gives back all its core. It is never loaded again. */
  destroy(): void {
    for (const ring of this.rings.values()) this.supervisor.descriptorSegments.release(ring);
    this.rings.clear();
    for (const entry of this.known.values()) entry.cut();
  }

  private get holdsItsLimit(): boolean {
    const most = KNOWN_SEGMENT_LIMIT - KEPT_FOR_COMMANDS;
    return this.known.size >= most && this.entries().filter(({ held }) => held).length >= most;
  }

  private forget(entry: KnownSegment): void {
    entry.cut();
    this.table[entry.number - FIRST_USER_SEGMENT] = undefined;
    this.known.delete(entry.target);
  }
}

/** One ring's descriptor segment, with the handlers of the faults that it raises. */
class RingDescriptors implements DescriptorSegment {
  address: number | undefined;

  constructor(
    private readonly space: AddressSpace,
    private readonly ring: number,
  ) {}

  missingSegment(number: number): void {
    const { supervisor, user } = this.space;
    const entry = this.space.entry(number);
    if (entry === undefined) this.accessViolation(number, 0, Reference.read);

    const { target } = entry;
    const { segment, protection } = supervisor.within(() => ({
      segment: target.segment,
      protection: target.protection(user),
    }));
    const withheld = this.space.isOutsideConfinement(target) ? Mode.e : Mode.null;
    const access = descriptorAccess(this.ring, {
      mode: protection.mode & ~withheld,
      brackets: protection.brackets,
    });
    this.space.tracer?.(
      `segment fault: in ring ${this.ring}, ${octal(number)} is ${supervisor.pathOf(target)}: ${accessText(access)}`,
    );
    if (isDirectedFault(access)) {
      segment.trailers.add(entry);
      supervisor.descriptorSegments.answer(number, access);
    } else {
      supervisor.descriptorSegments.connect(number, segment, access, entry);
    }
    entry.connection = { segment, protection };
  }

  /** A write past the end lengthens the segment, for a user who has `a`. */
  outOfBounds(number: number, offset: number, reference: Reference): void {
    const { target } = this.knownEntry(number);
    if (reference !== Reference.write) {
      const reason = `Word ${octal(offset)} is out of bounds, past the end of the segment`;
      throw new Refusal("out_of_bounds", reason, this.space.supervisor.pathOf(target));
    }
    const refusal = this.denial("extend", target);
    if (refusal !== undefined) this.violate(refusal);
    this.space.tracer?.(
      `bound fault: segment ${octal(number)} grows to take word ${octal(offset)}`,
    );
    this.space.supervisor.within(() => target.extendTo(pagesFor(offset + 1)));
  }

  accessViolation(number: number, _offset: number, reference: Reference): never {
    if (number > 0 && number < FIRST_USER_SEGMENT) {
      const subject = `Segment ${octal(number)}`;
      this.violate(
        bracketsRefusal("use the supervisor's", this.ring, SUPERVISOR_BRACKETS, subject),
      );
    }
    const refusal = this.denial(OPERATIONS[reference], this.knownEntry(number).target);
    if (refusal === undefined) throw new Error("a descriptor denied what the rule allows");
    this.violate(refusal);
  }

  pageFailure(number: number, cause: unknown): never {
    throw this.space.supervisor.within(() => namingSegment(cause, this.knownEntry(number).target));
  }

  private denial(operation: Operation, target: ProtectedSegment): Refusal | undefined {
    const { supervisor, user } = this.space;
    if (operation === "execute" && this.space.isOutsideConfinement(target)) return notAvailable();
    return supervisor.within(() =>
      denial(operation, this.ring, target.protection(user), target.pathname()),
    );
  }

  private violate(refusal: Refusal): never {
    this.space.supervisor.within(() => this.space.onViolation?.(refusal));
    throw refusal;
  }

  private knownEntry(number: number): KnownSegment {
    const entry = this.space.entry(number);
    if (entry === undefined)
      throw new Refusal("no_entry", `No segment is known by the number ${octal(number)}`);
    return entry;
  }
}
