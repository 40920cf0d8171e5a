// Core memory, and how it is divided.
//
//     | descriptor segments | page tables | frames for pages ...                  |
//
// Each word is two 18-bit halves, upper first, so that the processor works in small integers.
// Descriptor segments and page tables are wired: they are never paged, but both are caches, and
// any of them can be taken back and rebuilt.

import { Page } from "../disk/page.js";
import { PAGE_WORDS, SEGMENT_PAGES } from "../words.js";

/** Enough for four descriptor segments, eight page tables and twelve frames. */
export const LEAST_CORE_KWORDS = 16;
/** A descriptor's address field reaches 2^24 words. */
export const MOST_CORE_KWORDS = 16384;
export const DEFAULT_CORE_KWORDS = 4096;

/** The words in a descriptor segment, and so the segment numbers in a process. */
export const SEGMENT_NUMBERS = 512;

/** A run of equal blocks of core. */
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

  /** The frame at `address`, as a page that the disk can fill or copy. */
  frame(address: number): Page {
    return new Page(this.halves.subarray(address * 2, (address + PAGE_WORDS) * 2));
  }
}
