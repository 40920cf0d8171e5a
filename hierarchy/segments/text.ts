// A segment's contents as a plain value, and conversions between contents, bytes and text. Each
// byte of UTF-8 is stored in one 9-bit character.

import { lengthUnit } from "../../base/length-unit.js";
import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { decodeText, encodeText } from "../../base/utf8.js";
import { packBytes, SEGMENT_CHARACTERS, unpackBytes } from "../../emu/words.js";

/** The words of a segment, and the number of 9-bit characters in them that are in use. */
export interface Contents {
  readonly words: Float64Array;
  readonly length: number;
}

export const wordContents = (words: Float64Array): Contents => ({
  words,
  length: words.length * 4,
});

export function byteContents(bytes: Uint8Array, path?: string): Contents {
  if (bytes.length > SEGMENT_CHARACTERS) {
    const reason = `A segment holds at most 256K words, which is ${grouped(SEGMENT_CHARACTERS)} ${lengthUnit(bytes)}, not ${grouped(bytes.length)}`;
    throw new Refusal("limit_reached", reason, path);
  }
  return { words: packBytes(bytes), length: bytes.length };
}

export const textContents = (text: string): Contents => byteContents(encodeText(text));
export const bytesOf = ({ words, length }: Contents): Uint8Array => unpackBytes(words, length);
export const textOf = (contents: Contents): string => decodeText(bytesOf(contents));
