// The appending unit: the one path from a segment number and an offset to a word of core.
//
//     descriptor base register -> SDW -> PTW -> frame
//
// It knows nothing of rings or users. It obeys the descriptors that it finds, and hands each fault
// to the supervisor, which either mends the descriptors, whereupon the reference is tried again,
// or throws. Recent translations are kept in an associative memory, so whoever weakens or moves a
// descriptor must call `clearAssociativeMemory`.

import { PAGE_WORDS } from "../words.js";
import { type Core, SEGMENT_NUMBERS } from "./core.js";
import {
  ACCESS_MASK,
  ADDRESS_UNIT,
  DirectedFault,
  LENGTH_SHIFT,
  PAGE_MODIFIED,
  PAGE_USED,
  permits,
  Reference,
} from "./descriptors.js";

/** The faults that concern the address space whose descriptor segment is loaded. */
export interface SegmentFaults {
  missingSegment(segment: number): void;
  outOfBounds(segment: number, offset: number, reference: Reference): void;
  accessViolation(segment: number, offset: number, reference: Reference): never;
  /** A page could not be brought in. */
  pageFailure(segment: number, cause: unknown): never;
}

export interface PageFaults {
  missingPage(pageTable: number, page: number): void;
  /** The modified bit of the page in this frame has just been turned on. */
  pageModified(frame: number): void;
}

/**
 * The 645 had 16 entries, searched at once and cleared at each change of ring. A table indexed by
 * a hash, with the descriptor segment in each tag, does the same job faster in software.
 */
export enum Associative {
  /** As many as a segment has pages, so that its own never displace each other. */
  entries = 256,
  /** Spreads the first pages of neighbouring segments through the table. */
  stride = 17,
  /** A tag is the SDW's core address, and then the page's number. */
  tagShift = 8,
  empty = -1,
}

/** An offset's two fields. These are enums because the bundler writes their values in place. */
export enum Offset {
  pageShift = 10,
  wordMask = 0o1777,
}

const entryFor = (segment: number, page: number, reference: Reference): number =>
  reference * Associative.entries +
  ((segment * Associative.stride + page) & (Associative.entries - 1));

export class AppendingUnit {
  /** Grows whenever the associative memory is cleared. Until then a core address stays good. */
  generation = 0;
  /** The descriptor base register: the address of the loaded descriptor segment. */
  base = 0;
  private faults: SegmentFaults | undefined;
  /** Each kind of reference has its own entries, so that a hit needs no access check. */
  readonly tags = new Int32Array(Associative.entries * 4).fill(Associative.empty);
  readonly frames = new Int32Array(Associative.entries * 4);
  /** For each frame, the last generation in which it was filled or could be written. */
  private readonly changed: Float64Array;

  constructor(
    readonly core: Core,
    private readonly paging: PageFaults,
  ) {
    this.changed = new Float64Array(core.halves.length / 2 / PAGE_WORDS);
  }

  loadDescriptorBase(address: number, faults: SegmentFaults): void {
    this.base = address;
    this.faults = faults;
  }

  clearAssociativeMemory(): void {
    this.tags.fill(Associative.empty);
    this.generation++;
  }

  /** The core address of a word. Segment number and offset are 18-bit numbers. */
  translate(segment: number, offset: number, reference: Reference): number {
    const page = offset >> Offset.pageShift;
    const entry = entryFor(segment, page, reference);
    const tag = ((this.base + segment) << Associative.tagShift) | page;
    if (this.tags[entry] !== tag || segment >= SEGMENT_NUMBERS) {
      this.frames[entry] = this.append(segment, offset, reference);
      this.tags[entry] = tag;
    }
    return (this.frames[entry] ?? 0) + (offset & Offset.wordMask);
  }

  /** The same if the associative memory has it, and otherwise -1. It never faults. */
  recall(segment: number, offset: number, reference: Reference): number {
    const page = offset >> Offset.pageShift;
    const entry = entryFor(segment, page, reference);
    const tag = ((this.base + segment) << Associative.tagShift) | page;
    if (this.tags[entry] !== tag || segment >= SEGMENT_NUMBERS) return Associative.empty;
    return (this.frames[entry] ?? 0) + (offset & Offset.wordMask);
  }

  /** Whether the frame at a core address can have changed, in that generation or a later one. */
  mayHaveChanged(address: number, generation: number): boolean {
    return (this.changed[address >> Offset.pageShift] ?? 0) >= generation;
  }

  read(segment: number, offset: number): number {
    return this.core.get(this.translate(segment, offset, Reference.read));
  }

  write(segment: number, offset: number, word: number): void {
    this.core.set(this.translate(segment, offset, Reference.write), word);
  }

  /** Reads a run of words, with one check a page. Even an empty run needs access. */
  readBlock(segment: number, offset: number, count: number): Float64Array {
    this.check(segment, offset, Reference.read);
    const block = new Float64Array(count);
    let address = 0;
    for (let index = 0; index < count; index++, address++) {
      if (address % PAGE_WORDS === 0)
        address = this.translate(segment, offset + index, Reference.read);
      block[index] = this.core.get(address);
    }
    return block;
  }

  writeBlock(segment: number, offset: number, block: Float64Array): void {
    this.check(segment, offset, Reference.write);
    let address = 0;
    for (let index = 0; index < block.length; index++, address++) {
      if (address % PAGE_WORDS === 0)
        address = this.translate(segment, offset + index, Reference.write);
      this.core.set(address, block[index] ?? 0);
    }
  }

  /** The control field of a segment's SDW, once any missing-segment fault has been taken. */
  control(segment: number): number {
    if (segment >= SEGMENT_NUMBERS) return DirectedFault.noAccess;
    for (;;) {
      const control = this.core.halves[(this.base + segment) * 2 + 1] ?? 0;
      if ((control & ACCESS_MASK) !== DirectedFault.missingSegment) return control;
      this.handler().missingSegment(segment);
    }
  }

  /** Faults unless the SDW allows the reference, and gives its control field. */
  check(segment: number, offset: number, reference: Reference): number {
    const control = this.control(segment);
    if (!permits(control, reference)) this.handler().accessViolation(segment, offset, reference);
    return control;
  }

  /** The full walk through the descriptors. It gives the address of the frame. */
  private append(segment: number, offset: number, reference: Reference): number {
    const { halves } = this.core;
    const page = offset >> Offset.pageShift;
    while (page >= this.check(segment, offset, reference) >> LENGTH_SHIFT) {
      this.handler().outOfBounds(segment, offset, reference);
    }

    const pageTable = (halves[(this.base + segment) * 2] ?? 0) * ADDRESS_UNIT;
    const ptw = (pageTable + page) * 2;
    const missing = ((halves[ptw + 1] ?? 0) & ACCESS_MASK) === DirectedFault.missingPage;
    if (missing) {
      try {
        this.paging.missingPage(pageTable, page);
      } catch (error) {
        this.handler().pageFailure(segment, error);
      }
    }

    const frame = (halves[ptw] ?? 0) * ADDRESS_UNIT;
    const control = halves[ptw + 1] ?? 0;
    const writing = reference === Reference.write;
    halves[ptw + 1] = control | PAGE_USED | (writing ? PAGE_MODIFIED : 0);
    if (writing || missing) this.changed[frame >> Offset.pageShift] = this.generation;
    if (writing && (control & PAGE_MODIFIED) === 0) this.paging.pageModified(frame);
    return frame;
  }

  private handler(): SegmentFaults {
    if (this.faults === undefined) throw new Error("no descriptor segment is loaded");
    return this.faults;
  }
}
