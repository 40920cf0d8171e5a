// The 36-bit word, and the 9-bit characters packed four to a word.
//
// A word is a JavaScript number from 0 to 2^36 - 1, which a double holds exactly. Bit 0 is the
// leftmost. JavaScript's bit operators see only 32 bits, so they are used on 18-bit halves alone.
// Text is UTF-8, one byte to each character.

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

/** Words that can be addressed one by one: a segment, or a table still being built. */
export interface Words {
  get(offset: number): number;
  set(offset: number, word: number): void;
}

/** Presents a block as `Words`. An offset outside it is a bug in the caller, and throws. */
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

/** The word that holds four bytes from `start`; those past the end count as zero. */
export function packWord(bytes: Uint8Array, start: number): number {
  const upper = ((bytes[start] ?? 0) << 9) | (bytes[start + 1] ?? 0);
  const lower = ((bytes[start + 2] ?? 0) << 9) | (bytes[start + 3] ?? 0);
  return joinHalves(upper, lower);
}

/** Stores a word's four characters from `start`, each without its ninth bit. */
export function unpackWord(word: number, bytes: Uint8Array, start: number): void {
  const upper = upperHalf(word);
  const lower = lowerHalf(word);
  bytes[start] = upper >> 9;
  bytes[start + 1] = upper;
  bytes[start + 2] = lower >> 9;
  bytes[start + 3] = lower;
}

export function packBytes(bytes: Uint8Array): Float64Array {
  const block = new Float64Array(wordsFor(bytes.length));
  for (let index = 0; index < block.length; index++) block[index] = packWord(bytes, index * 4);
  return block;
}

export function unpackBytes(block: Float64Array, length: number): Uint8Array {
  const bytes = new Uint8Array(block.length * CHARACTERS_PER_WORD);
  for (let index = 0; index < block.length; index++) {
    unpackWord(block[index] ?? 0, bytes, index * 4);
  }
  return bytes.subarray(0, length);
}
