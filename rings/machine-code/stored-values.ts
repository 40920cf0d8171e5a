// How each kind of argument is stored in words, so that machine code can pass or receive it.
//
//     integer, flag   one word                   choice      one word: its place in the list
//     text            an ACC string              structure   its members, one after another
//     list, block     a count, then the items
//
// An ACC string is Multics's counted string. Its first 9-bit character holds the length, so up to
// 511 bytes of UTF-8 can follow. The string is padded to a whole word. All values are read and
// written in order, one word at a time.

import { lengthUnit } from "../../base/length-unit.js";
import { Refusal } from "../../base/refusal.js";
import { decodeText, encodeText } from "../../base/utf8.js";
import { PAGE_WORDS, packWord, SEGMENT_WORDS, unpackWord, wordsFor } from "../../emu/words.js";
import type { Kind, Shape } from "../argument-kinds.js";
import type { Memory } from "../memory.js";
import type { Pointer } from "../native.js";

export const ACC_LIMIT = 0o777;
/**
 * Multiplying by this shifts a 9-bit character past three others (27 bits), into the first
 * (leftmost) position of a word.
 */
const FIRST_CHARACTER = 2 ** 27;

/**
 * Returns a function that returns the next word on each call, starting at the pointer. It reads
 * ahead to the end of a page, which is safe because a segment is a whole number of pages.
 */
export function wordsFrom(memory: Memory, { segment, offset }: Pointer): () => number {
  let words: Float64Array = new Float64Array();
  let start = offset;
  let taken = 0;
  return () => {
    if (taken === words.length) {
      start += taken;
      words = memory.read(segment, start, PAGE_WORDS - (start % PAGE_WORDS));
      taken = 0;
    }
    return words[taken++] ?? 0;
  };
}

/** Returns the words of the ACC string for a text. Refuses a text that is too long. */
export function accWords(text: string): number[] {
  const bytes = encodeText(`\0${text}`);
  const length = bytes.length - 1;
  if (length > ACC_LIMIT) {
    throw new Refusal(
      "limit_reached",
      `A string for machine code has at most ${ACC_LIMIT} ${lengthUnit(text)}`,
    );
  }
  return Array.from(
    { length: wordsFor(bytes.length) },
    (_, index) => packWord(bytes, index * 4) + (index === 0 ? length * FIRST_CHARACTER : 0),
  );
}

export function readAcc(next: () => number): string {
  const first = next();
  const length = Math.floor(first / FIRST_CHARACTER);
  const bytes = new Uint8Array(length + 1);
  for (let at = 0; at < bytes.length; at += 4) unpackWord(at === 0 ? first : next(), bytes, at);
  return decodeText(bytes.subarray(1));
}

/**
 * Reads a count, and checks it at once because it decides how much more is read. All other checks
 * are left to `copyIn`.
 */
export function readCount(limit: number, next: () => number): number {
  const word = next();
  if (word > limit) throw new Refusal("bad_argument", `A count of ${word} is more than ${limit}`);
  return word;
}

export function readValue(shape: Shape, next: () => number): unknown {
  switch (shape.form) {
    case "nothing":
      return undefined;
    case "flag":
      return next() !== 0;
    case "integer":
      return next();
    case "choice":
      return shape.choices[next()];
    case "text":
      return readAcc(next);
    case "block":
      return new Float64Array(readCount(SEGMENT_WORDS, next)).map(next);
    case "list":
      return Array.from({ length: readCount(shape.limit, next) }, () =>
        readValue(shape.item, next),
      );
    case "structure":
      return Object.fromEntries(
        Object.entries(shape.members).map(([name, member]) => [name, readValue(member, next)]),
      );
  }
}

export function valueWords<Value>(kind: Kind<Value, unknown>, value: Value): Float64Array {
  const words: number[] = [];
  appendValue(kind, value, words);
  return Float64Array.from(words);
}

/**
 * Appends the stored form of a value to `words`. The value is not checked against its shape,
 * because it comes from the supervisor or a compiler.
 */
export function appendValue(shape: Shape, value: unknown, words: number[]): void {
  if (shape.form === "flag" || shape.form === "integer") words.push(Number(value));
  else if (shape.form === "choice") words.push(shape.choices.indexOf(String(value)));
  else if (shape.form === "text") words.push(...accWords(String(value)));
  else if (shape.form === "structure") {
    for (const [name, member] of Object.entries(shape.members))
      appendValue(member, Reflect.get(Object(value), name), words);
  } else if (shape.form !== "nothing") {
    const items = value as ArrayLike<unknown> & Iterable<unknown>;
    words.push(items.length);
    for (const item of items) {
      if (shape.form === "list") appendValue(shape.item, item, words);
      else words.push(Number(item));
    }
  }
}
