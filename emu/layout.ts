// Fields of a structure that is kept in words.
//
// A layout is declared once, as an object of fields, and that declaration is the only code that
// knows where anything lies. `base` is the offset of the structure's first word. Setting a field
// to a value that it cannot hold is a bug in the caller, and throws.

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

export interface Field<Value> {
  get(words: Words, base: number): Value;
  set(words: Words, base: number, value: Value): void;
}

/** An unsigned number in `width` bits of word `offset`, from bit `first` (0 is the leftmost). */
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

export const wordField = (offset: number): Field<number> => ({
  ...bitsField(offset, 0, 36),
  get: (words, base) => words.get(base + offset),
});

export const upperField = (offset: number): Field<number> => ({
  ...bitsField(offset, 0, 18),
  get: (words, base) => upperHalf(words.get(base + offset)),
});

export const lowerField = (offset: number): Field<number> => ({
  ...bitsField(offset, 18, 18),
  get: (words, base) => lowerHalf(words.get(base + offset)),
});

export function flagField(offset: number, bit: number): Field<boolean> {
  const field = bitsField(offset, bit, 1);
  return {
    get: (words, base) => field.get(words, base) === 1,
    set: (words, base, value) => field.set(words, base, value ? 1 : 0),
  };
}

/** A moment, as milliseconds since 1970 UTC. It is stored to the second, which lasts until 4147. */
export function timeField(offset: number): Field<number> {
  const field = wordField(offset);
  return {
    get: (words, base) => field.get(words, base) * 1000,
    set: (words, base, time) => field.set(words, base, Math.max(0, Math.floor(time / 1000))),
  };
}

/** `length` bytes, one to a character. A shorter value is padded with zeros. */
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

/** Text of at most `length` bytes. It ends at the first zero character. */
export function textField(offset: number, length: number): Field<string> {
  const field = bytesField(offset, length);
  return {
    get(words, base) {
      // ASCII is taken straight from the words, which are read only as far as the text goes.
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

/** The hash of every stored table of names: 32-bit FNV-1a over the name's UTF-8 bytes. */
export function hashName(name: string): number {
  let hash = 0x811c9dc5;
  for (const byte of encodeText(name)) hash = Math.imul(hash ^ byte, 0x01000193);
  return hash >>> 0;
}
