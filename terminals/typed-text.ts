// The text of a line that is being typed, and the position of the cursor in it. This module prints
// nothing; line-view.ts does the drawing.
//
// The text is kept as two strings, one on each side of the cursor, so that typing a character only
// appends to a string.

import { byteLength } from "../base/utf8.js";
import { isCombining } from "./carriage.js";

/** The greatest length of a typed line, in bytes, not counting the line ending. */
export const LINE_LIMIT = 4096;

/**
 * How far an editing key searches for the accents of one letter, in UTF-16 units. No language needs
 * this many accents.
 */
const LETTER_LIMIT = 64;

const sizeOf = (character: string): number => (character <= "~" ? 1 : byteLength(character));
const isBlank = (character: string | undefined): boolean => character === " " || character === "\t";

/** A text together with its size in bytes, so that a recalled line need not be measured again. */
export interface Measured {
  readonly text: string;
  readonly bytes: number;
}

export const measured = (text: string): Measured => ({ text, bytes: byteLength(text) });

/**
 * The text and its cursor. Every `length` here is a distance from the cursor in UTF-16 units
 * (JavaScript's string indexes): negative to the left, and positive to the right.
 */
export class TypedText {
  before = "";
  after = "";
  private bytes = 0;

  get whole(): Measured {
    return { text: this.before + this.after, bytes: this.bytes };
  }

  /** Replaces the whole text, and puts the cursor at the end. */
  set whole({ text, bytes }: Measured) {
    this.before = text;
    this.after = "";
    this.bytes = bytes;
  }

  /** Inserts a character at the cursor. Returns false if the line would become too long. */
  insert(character: string): boolean {
    const bytes = this.bytes + sizeOf(character);
    if (bytes > LINE_LIMIT) return false;
    this.bytes = bytes;
    this.before += character;
    return true;
  }

  move(length: number): void {
    const { text } = this.whole;
    const cursor = this.before.length + length;
    this.before = text.slice(0, cursor);
    this.after = text.slice(cursor);
  }

  remove(length: number): void {
    const { before, after } = this;
    this.bytes -= byteLength(length < 0 ? before.slice(length) : after.slice(0, length));
    if (length < 0) this.before = before.slice(0, length);
    else this.after = after.slice(length);
  }

  /**
   * Returns the (negative) distance to the start of the letter before the cursor. A letter includes
   * its accents, because the screen cannot show or erase one without the other.
   */
  letterLeft(): number {
    let length = 0;
    while (length < Math.min(this.before.length, LETTER_LIMIT)) {
      const end = this.before.length - length;
      const size = (this.before.codePointAt(end - 2) ?? 0) > 0xffff ? 2 : 1;
      length += size;
      if (!isCombining(this.before.slice(end - size, end))) break;
    }
    return -length;
  }

  letterRight(): number {
    let length = 0;
    for (const character of this.after) {
      if (length >= LETTER_LIMIT || (length > 0 && !isCombining(character))) break;
      length += character.length;
    }
    return length;
  }

  wordLeft(): number {
    let start = this.before.length;
    while (isBlank(this.before[start - 1])) start--;
    while (start > 0 && !isBlank(this.before[start - 1])) start--;
    return start - this.before.length;
  }

  wordRight(): number {
    return /^[ \t]*[^ \t]*/.exec(this.after)?.[0].length ?? 0;
  }
}
