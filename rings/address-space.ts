// A process's address space: the segments that the process knows by number, and one descriptor
// segment for each ring that it uses. A descriptor segment is a table of segment descriptor words
// (SDWs). An SDW tells the hardware where a segment is and what access is allowed to it.
//
// Making a segment known only gives it a number, and grants no access. The first reference from
// each ring causes a missing-segment fault. The fault handler asks the hierarchy for the user's
// mode and the ring brackets, and makes the SDW from them. Code that changes a mode or the brackets
// must cut (erase) the SDWs, so that the next reference faults again. In a confined process, the
// handler also withholds `e` from every segment outside the confinement (see confinement.ts).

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

/**
 * The number of known segment table entries that the rings cannot hold. These entries are kept free
 * so that commands and gates can always be called.
 */
const KEPT_FOR_COMMANDS = 8;

/** What the address space needs to know about a segment. Call these methods only in ring 0. */
export interface ProtectedSegment extends NamedSegment {
  protection(user: User): Protection;
  /** Lengthens the segment. Throws a refusal if its quota does not allow that. */
  extendTo(pages: number): void;
  /**
   * Returns the segment's words to the linker, which must read programs that users may only call.
   */
  contents?(): SegmentContents;
}

export interface SegmentContents {
  readonly words: Words;
  readonly count: number;
  /** A number that changes whenever the contents are replaced. */
  readonly version: number;
}

const OPERATIONS: Record<Reference, Operation> = {
  [Reference.read]: "read",
  [Reference.ownRead]: "read",
  [Reference.write]: "write",
  [Reference.execute]: "execute",
};

/**
 * An entry in the known segment table. The entry is also a trailer: a note left with the segment's
 * storage, by which the storage can find and cut this process's SDWs.
 */
export class KnownSegment implements Trailer {
  /** For each ring, how many times it has initiated the segment and not yet terminated it. */
  readonly uses = new Map<number, number>();
  /** The storage that holds this trailer, and the protection from which the SDWs were made. */
  connection: { readonly segment: Segment; readonly protection: Protection } | undefined;

  constructor(
    private readonly space: AddressSpace,
    readonly number: number,
    readonly target: ProtectedSegment,
  ) {}

  /** Whether any ring has initiated the segment and not yet terminated it. */
  get held(): boolean {
    return this.uses.size > 0;
  }

  /** Erases the segment's SDW in every ring, so that the next reference faults. */
  cut(): void {
    this.connection?.segment.trailers.delete(this);
    this.connection = undefined;
    this.space.cutDescriptors(this.number);
  }
}

export class AddressSpace {
  /** Called with the refusal for each reference that protection has stopped. */
  onViolation: ((refusal: Refusal) => void) | undefined;
  /** Called with a line of text for each fault, while the user has tracing on. */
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

  /**
   * Makes a segment known for a ring, and returns its number. The number stays with the segment
   * until every ring has called `terminate` as many times as it called `initiate`.
   */
  initiate(target: ProtectedSegment, ring: number): number {
    if (this.isFullForRings && !this.known.get(target)?.held) {
      const reason = `A process can know at most ${KNOWN_SEGMENT_LIMIT} segments at once, of which ${KEPT_FOR_COMMANDS} are kept for commands`;
      throw new Refusal("limit_reached", reason);
    }
    const { uses, number } = this.makeKnown(target);
    uses.set(ring, (uses.get(ring) ?? 0) + 1);
    return number;
  }

  /** Undoes one `initiate` by this ring. Frees the segment number once no ring holds it. */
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

  /**
   * Returns the segment's table entry, and creates the entry if there is none. When the table is
   * full, the oldest entry that no ring holds is reused.
   */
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

  /** Returns the entries of the known segment table, in order of segment number. */
  entries(): KnownSegment[] {
    return this.table.filter((entry) => entry !== undefined);
  }

  /** Returns a ring's current SDW for a segment. The SDW is 0 until the ring's first reference. */
  descriptor(ring: number, number: number): number {
    const address = this.rings.get(ring)?.address;
    return address === undefined ? 0 : this.supervisor.machine.core.get(address + number);
  }

  /**
   * Returns the SDW that a ring would get by referring to the segment. Call this in ring 0. A
   * segment that was not known before the call is not known after it.
   */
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

  /** Frees the core of all the descriptor segments. The address space must not be loaded again. */
  destroy(): void {
    for (const ring of this.rings.values()) this.supervisor.descriptorSegments.release(ring);
    this.rings.clear();
    for (const entry of this.known.values()) entry.cut();
  }

  private get isFullForRings(): boolean {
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

  /** Handles a missing-segment fault: works out this ring's access, and stores the SDW. */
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

  /** Handles a reference past the end. A write lengthens the segment, if the user has `a`. */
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

  /** Handles a reference that the SDW forbids, by throwing a refusal that says why. */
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
