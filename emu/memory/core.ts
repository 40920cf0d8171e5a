// Core, the machine's main memory, and the three regions into which it is divided.
//
//     | descriptor segments | page tables | frames for pages ...                  |
//
// A descriptor segment lists the segments of one address space, a page table lists the pages of one
// segment, and a frame holds one page of 1,024 words. Each word is stored as two 18-bit halves,
// upper half first, so that the processor can work with small integers.
//
// Descriptor segments and page tables are wired, which means that they are never written to the
// disk. Both are only caches, so the supervisor can take any of them back and rebuild it later.

import { Page } from "../disk/page.js";
import { PAGE_WORDS, SEGMENT_PAGES } from "../words.js";

/**
 * The smallest core, in units of 1,024 words. It holds four descriptor segments, eight page tables
 * and twelve frames.
 */
export const LEAST_CORE_KWORDS = 16;
/** The largest core, in the same units. A descriptor's address field reaches only 2^24 words. */
export const MOST_CORE_KWORDS = 16384;
export const DEFAULT_CORE_KWORDS = 4096;

/** How many segment numbers a process has. A descriptor segment has one word for each. */
export const SEGMENT_NUMBERS = 512;

/** A part of core that is divided into blocks of equal size. */
export interface Region {
  readonly start: number;
  readonly blockWords: number;
  readonly blocks: number;
}

export class Core extends Page {
  readonly descriptorSegments: Region;
  readonly pageTables: Region;
  readonly frames: Region;

  constructor(kwords: number) {
    super(new Int32Array(kwords * PAGE_WORDS * 2));
    const region = (firstKword: number, size: number, blockWords: number): Region => ({
      start: firstKword * PAGE_WORDS,
      blockWords,
      blocks: (size * PAGE_WORDS) / blockWords,
    });
    const eighth = Math.floor(kwords / 8);
    this.descriptorSegments = region(0, eighth, SEGMENT_NUMBERS);
    this.pageTables = region(eighth, eighth, SEGMENT_PAGES);
    this.frames = region(2 * eighth, kwords - 2 * eighth, PAGE_WORDS);
  }

  clear(address: number, words: number): void {
    this.halves.fill(0, address * 2, (address + words) * 2);
  }

  /** Returns the frame at `address` as a `Page`. The page shares core's memory, and is no copy. */
  frame(address: number): Page {
    return new Page(this.halves.subarray(address * 2, (address + PAGE_WORDS) * 2));
  }
}
