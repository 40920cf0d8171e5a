// Fields of a structure that is stored in 36-bit words, such as a directory entry.
//
// The layout of a structure is declared once, as an object whose properties are fields. That
// declaration is the only code that knows the position of each field. A field's `offset` counts
// words from the start of the structure, and `base` is the offset of the structure's first word.
// Setting a field to a value that it cannot hold is a bug in the caller, and throws an error.

import { decodeText, encodeText } from "../base/utf8.js";
import {
  CHARACTERS_PER_WORD,
  lowerHalf,
  packWord,
  unpackWord,
  upperHalf,
  type Words,
  wordsFor,
} from "./words.js";

/** Reads and writes one field of the structure that starts at word `base` of `words`. */
export interface Field<Value> {
  get(words: Words, base: number): Value;
  set(words: Words, base: number, value: Value): void;
}

/**
 * Returns a field that holds an unsigned number in `width` bits of word `offset`. The field starts
 * at bit `first`, where bit 0 is the leftmost.
 */
export function bitsField(offset: number, first: number, width: number): Field<number> {
  const unit = 2 ** (36 - first - width);
  const limit = 2 ** width;
  const extract = (word: number): number => {
    const shifted = Math.floor(word / unit);
    return shifted - Math.floor(shifted / limit) * limit;
  };
  return {
    get: (words, base) => extract(words.get(base + offset)),
    set(words, base, value) {
      if (!Number.isInteger(value) || value < 0 || value >= limit) {
        throw new RangeError(`${value} does not fit in ${width} bits`);
      }
      const word = words.get(base + offset);
      const change = value - extract(word);
      if (change !== 0) words.set(base + offset, word + change * unit);
    },
  };
}

/** Returns a field that holds an unsigned number in a whole word. */
export const wordField = (offset: number): Field<number> => ({
  ...bitsField(offset, 0, 36),
  get: (words, base) => words.get(base + offset),
});

/** Returns a field that holds an unsigned number in the left 18 bits of a word. */
export const upperField = (offset: number): Field<number> => ({
  ...bitsField(offset, 0, 18),
  get: (words, base) => upperHalf(words.get(base + offset)),
});

/** Returns a field that holds an unsigned number in the right 18 bits of a word. */
export const lowerField = (offset: number): Field<number> => ({
  ...bitsField(offset, 18, 18),
  get: (words, base) => lowerHalf(words.get(base + offset)),
});

/** Returns a field that holds true or false in one bit. */
export function flagField(offset: number, bit: number): Field<boolean> {
  const field = bitsField(offset, bit, 1);
  return {
    get: (words, base) => field.get(words, base) === 1,
    set: (words, base, value) => field.set(words, base, value ? 1 : 0),
  };
}

/**
 * Returns a field that holds a calendar time. Callers use milliseconds since 1970 UTC, but the word
 * stores whole seconds, so that 36 bits last until the year 4147.
 */
export function timeField(offset: number): Field<number> {
  const field = wordField(offset);
  return {
    get: (words, base) => field.get(words, base) * 1000,
    set: (words, base, time) => field.set(words, base, Math.max(0, Math.floor(time / 1000))),
  };
}

/**
 * Returns a field that holds `length` bytes, one in each 9-bit character. A shorter value is padded
 * with zeros.
 */
export function bytesField(offset: number, length: number): Field<Uint8Array> {
  const count = wordsFor(length);
  return {
    get(words, base) {
      const bytes = new Uint8Array(length);
      for (let index = 0; index < count; index++) {
        unpackWord(words.get(base + offset + index), bytes, index * CHARACTERS_PER_WORD);
      }
      return bytes;
    },
    set(words, base, bytes) {
      if (bytes.length > length) throw new RangeError(`${bytes.length} bytes exceed ${length}`);
      for (let index = 0; index < count; index++) {
        words.set(base + offset + index, packWord(bytes, index * CHARACTERS_PER_WORD));
      }
    },
  };
}

function beforeZero(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return decodeText(end < 0 ? bytes : bytes.subarray(0, end));
}

/** Returns a field that holds text of at most `length` bytes. A zero character ends the text. */
export function textField(offset: number, length: number): Field<string> {
  const field = bytesField(offset, length);
  return {
    get(words, base) {
      // For speed, ASCII text is decoded here, and no word past the end of the text is read. The
      // first byte that is not ASCII sends the whole field to the UTF-8 decoder instead.
      let text = "";
      for (let at = 0, word = 0; at < length; at++) {
        const place = at % CHARACTERS_PER_WORD;
        if (place === 0) word = words.get(base + offset + at / CHARACTERS_PER_WORD);
        const half = place < 2 ? upperHalf(word) : lowerHalf(word);
        const byte = (place % 2 === 0 ? half >> 9 : half) & 0xff;
        if (byte === 0) break;
        if (byte > 0x7f) return beforeZero(field.get(words, base));
        text += String.fromCharCode(byte);
      }
      return text;
    },
    set: (words, base, text) => field.set(words, base, encodeText(text)),
  };
}

/**
 * Returns the hash that every stored table of names uses: 32-bit FNV-1a (the Fowler-Noll-Vo hash)
 * of the name's UTF-8 bytes.
 */
export function hashName(name: string): number {
  let hash = 0x811c9dc5;
  for (const byte of encodeText(name)) hash = Math.imul(hash ^ byte, 0x01000193);
  return hash >>> 0;
}
