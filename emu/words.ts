// The machine's 36-bit word, and the 9-bit characters that are packed four to a word.
//
// A word is a JavaScript number from 0 to 2^36 - 1, which a double holds exactly. Bit 0 is the
// leftmost. JavaScript's bit operators see only 32 bits, so the code splits a word into two 18-bit
// halves before it uses them. Text is stored as UTF-8, with one byte in each 9-bit character.

export const HALF_LIMIT = 2 ** 18;
export const HALF_MASK = HALF_LIMIT - 1;
export const WORD_LIMIT = 2 ** 36;

export const PAGE_WORDS = 1024;
export const SEGMENT_PAGES = 256;
export const SEGMENT_WORDS = SEGMENT_PAGES * PAGE_WORDS;
export const CHARACTERS_PER_WORD = 4;
export const SEGMENT_CHARACTERS = SEGMENT_WORDS * CHARACTERS_PER_WORD;

export const upperHalf = (word: number): number => (word / HALF_LIMIT) | 0;
export const lowerHalf = (word: number): number => word & HALF_MASK;
export const joinHalves = (upper: number, lower: number): number => upper * HALF_LIMIT + lower;

export const pagesFor = (words: number): number => Math.ceil(words / PAGE_WORDS);
export const wordsFor = (characters: number): number => Math.ceil(characters / CHARACTERS_PER_WORD);

export const octal = (value: number, digits = 1): string => value.toString(8).padStart(digits, "0");

/** A sequence of words that are read and written by offset, such as a segment or a new table. */
export interface Words {
  get(offset: number): number;
  set(offset: number, word: number): void;
}

/** Wraps an array as `Words`. An offset outside the array is a bug in the caller, and throws. */
export function wordsOf(block: Float64Array): Words {
  const outside = (offset: number): never => {
    throw new RangeError(`word ${offset} is outside a block of ${block.length}`);
  };
  return {
    get: (offset) => block[offset] ?? outside(offset),
    set(offset, word) {
      if (block[offset] === undefined) outside(offset);
      block[offset] = word;
    },
  };
}

/** Returns the word that holds the four bytes from index `start`. A missing byte counts as zero. */
export function packWord(bytes: Uint8Array, start: number): number {
  const upper = ((bytes[start] ?? 0) << 9) | (bytes[start + 1] ?? 0);
  const lower = ((bytes[start + 2] ?? 0) << 9) | (bytes[start + 3] ?? 0);
  return joinHalves(upper, lower);
}

/** Stores a word's four characters in `bytes` from index `start`, dropping the top bit of each. */
export function unpackWord(word: number, bytes: Uint8Array, start: number): void {
  const upper = upperHalf(word);
  const lower = lowerHalf(word);
  bytes[start] = upper >> 9;
  bytes[start + 1] = upper;
  bytes[start + 2] = lower >> 9;
  bytes[start + 3] = lower;
}

/** Packs bytes into words, four to a word. The last word is padded with zeros. */
export function packBytes(bytes: Uint8Array): Float64Array {
  const block = new Float64Array(wordsFor(bytes.length));
  for (let index = 0; index < block.length; index++) block[index] = packWord(bytes, index * 4);
  return block;
}

/** Returns the first `length` characters of a block of words, as bytes. */
export function unpackBytes(block: Float64Array, length: number): Uint8Array {
  const bytes = new Uint8Array(block.length * CHARACTERS_PER_WORD);
  for (let index = 0; index < block.length; index++) {
    unpackWord(block[index] ?? 0, bytes, index * 4);
  }
  return bytes.subarray(0, length);
}
