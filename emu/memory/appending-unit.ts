// The appending unit, which is the 645's memory management unit. It is the only way to get from a
// segment number and an offset to a word of core (main memory).
//
//     descriptor base register -> SDW -> PTW -> frame
//
// The descriptor base register points to the descriptor segment, a table with one segment
// descriptor word (SDW) for each segment number. The SDW says what access is allowed, and points to
// a page table. There, a page table word (PTW) points to the frame of core that holds the page.
//
// The unit knows nothing about rings or users. It obeys the descriptors that it finds, and passes
// each fault to the supervisor. The supervisor either fixes the descriptors, and the reference is
// tried again, or throws an error.
//
// Recent translations are cached in the associative memory (today called a translation lookaside
// buffer). Any code that removes access from a descriptor, or moves what a descriptor points to,
// must therefore call `clearAssociativeMemory`.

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

/** The supervisor's fault handlers for the address space whose descriptor segment is loaded. */
export interface SegmentFaults {
  missingSegment(segment: number): void;
  outOfBounds(segment: number, offset: number, reference: Reference): void;
  accessViolation(segment: number, offset: number, reference: Reference): never;
  /** Handles a page that could not be read into core, by throwing an error. */
  pageFailure(segment: number, cause: unknown): never;
}

/** The calls that the appending unit makes to page control. */
export interface PageFaults {
  missingPage(pageTable: number, page: number): void;
  /** Reports that the modified bit of the page in this frame has just been turned on. */
  pageModified(frame: number): void;
}

/**
 * The shape of the associative memory. The real 645 had 16 entries, which it searched in parallel
 * and cleared at each change of ring. In software a hash table is faster. The tag (key) of each
 * entry identifies the descriptor segment too, so a change of ring needs no clearing.
 */
export enum Associative {
  /** There is one entry for each page of a full segment, so its pages never displace each other. */
  entries = 256,
  /** The segment number is multiplied by this, to spread neighbouring segments over the table. */
  stride = 17,
  /** A tag is the SDW's core address shifted left by this many bits, plus the page number. */
  tagShift = 8,
  empty = -1,
}

/**
 * The two parts of an offset: the page number, and the word within the page. These constants are an
 * enum because the bundler replaces each use with the number itself, which runs faster.
 */
export enum Offset {
  pageShift = 10,
  wordMask = 0o1777,
}

/** Returns the index of the one entry of the associative memory that can hold this page. */
const entryFor = (segment: number, page: number, reference: Reference): number =>
  reference * Associative.entries +
  ((segment * Associative.stride + page) & (Associative.entries - 1));

export class AppendingUnit {
  /**
   * Counts the times that the associative memory has been cleared. A core address from `translate`
   * remains valid for as long as this count is unchanged.
   */
  generation = 0;
  /** The descriptor base register, which holds the core address of the descriptor segment. */
  base = 0;
  private faults: SegmentFaults | undefined;
  /**
   * The tag of each entry in the associative memory. Each kind of reference (read, write and so on)
   * has its own entries, so finding an entry proves that the access is allowed.
   */
  readonly tags = new Int32Array(Associative.entries * 4).fill(Associative.empty);
  /** The core address of the frame for each entry in the associative memory. */
  readonly frames = new Int32Array(Associative.entries * 4);
  /** For each frame, the last generation in which a page was read into it or it was writable. */
  private readonly changed: Float64Array;

  constructor(
    readonly core: Core,
    private readonly paging: PageFaults,
  ) {
    this.changed = new Float64Array(core.halves.length / 2 / PAGE_WORDS);
  }

  /** Switches to the address space whose descriptor segment is at this core address. */
  loadDescriptorBase(address: number, faults: SegmentFaults): void {
    this.base = address;
    this.faults = faults;
  }

  clearAssociativeMemory(): void {
    this.tags.fill(Associative.empty);
    this.generation++;
  }

  /**
   * Returns the core address of a word, after handling any faults. Throws if the reference is not
   * allowed. The segment number and the offset are 18-bit numbers.
   */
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

  /** Returns a word's core address if the associative memory has it, or else -1. Never faults. */
  recall(segment: number, offset: number, reference: Reference): number {
    const page = offset >> Offset.pageShift;
    const entry = entryFor(segment, page, reference);
    const tag = ((this.base + segment) << Associative.tagShift) | page;
    if (this.tags[entry] !== tag || segment >= SEGMENT_NUMBERS) return Associative.empty;
    return (this.frames[entry] ?? 0) + (offset & Offset.wordMask);
  }

  /** Returns whether the frame at `address` may have changed in `generation` or since then. */
  mayHaveChanged(address: number, generation: number): boolean {
    return (this.changed[address >> Offset.pageShift] ?? 0) >= generation;
  }

  read(segment: number, offset: number): number {
    return this.core.get(this.translate(segment, offset, Reference.read));
  }

  write(segment: number, offset: number, word: number): void {
    this.core.set(this.translate(segment, offset, Reference.write), word);
  }

  /** Reads consecutive words, checking access once for each page, and even if `count` is zero. */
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

  /** Returns the control field (lower half) of an SDW, after handling a missing-segment fault. */
  control(segment: number): number {
    if (segment >= SEGMENT_NUMBERS) return DirectedFault.noAccess;
    for (;;) {
      const control = this.core.halves[(this.base + segment) * 2 + 1] ?? 0;
      if ((control & ACCESS_MASK) !== DirectedFault.missingSegment) return control;
      this.handler().missingSegment(segment);
    }
  }

  /** Checks that the SDW allows the reference, and faults if not. Returns the control field. */
  check(segment: number, offset: number, reference: Reference): number {
    const control = this.control(segment);
    if (!permits(control, reference)) this.handler().accessViolation(segment, offset, reference);
    return control;
  }

  /**
   * Looks up a page through its SDW and PTW, handling any faults, and returns the core address of
   * its frame. Also turns on the PTW's used bit and, for a write, its modified bit.
   */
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
