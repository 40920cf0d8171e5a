// Reads and replaces the whole contents of a segment, for the supervisor. Nothing here checks
// access.
//
// A segment's length is counted in 9-bit characters, four to a word. After the length is set or the
// contents are replaced, everything past the length is zero.

import { PAGE_WORDS, pagesFor, wordsFor } from "../../emu/words.js";
import { ENTRY } from "../directories/directory-layout.js";
import type { Entry } from "../directories/entry.js";
import type { Contents } from "./text.js";

export function readContents(segment: Entry): Contents {
  const length = segment.get(ENTRY.length);
  return { words: segment.words.readBlock(0, wordsFor(length)), length };
}

/** Replaces all of a segment's contents. If the quota is too small, refuses and changes nothing. */
export function replaceContents(segment: Entry, { words, length }: Contents): void {
  const { storage } = segment.supervisor.machine;
  const pages = pagesFor(words.length);
  segment.charge(pages - segment.pages);
  storage.resize(segment.segment, 0);
  storage.resize(segment.segment, pages);
  segment.words.writeBlock(0, words);
  segment.set(ENTRY.length, length);
  segment.touch();
}

/** Sets a segment's length, by discarding the contents past that length or by adding zeros. */
export function setLength(segment: Entry, length: number): void {
  const count = wordsFor(length);
  segment.resize(pagesFor(count));
  const unusedBits = (count * 4 - length) * 9;
  if (unusedBits > 0) {
    const last = segment.words.get(count - 1);
    segment.words.set(count - 1, last - (last % 2 ** unusedBits));
  }
  segment.words.writeBlock(count, new Float64Array(segment.pages * PAGE_WORDS - count));
  segment.set(ENTRY.length, length);
  segment.touch();
}
