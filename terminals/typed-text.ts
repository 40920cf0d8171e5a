// The text of a line being typed, and the cursor's place in it. Nothing here prints.
//
// It is kept as the two strings on either side of the cursor, so that typing only ever appends.

import { byteLength } from "../base/utf8.js";
import { isCombining } from "./carriage.js";

/** The longest typed line, in bytes, without its ending. */
export const LINE_LIMIT = 4096;

/** How far a key looks for a letter's accents, in UTF-16 units. No language needs as many. */
const LETTER_LIMIT = 64;

const sizeOf = (character: string): number => (character <= "~" ? 1 : byteLength(character));
const isBlank = (character: string | undefined): boolean => character === " " || character === "\t";

/** A text with its size in bytes, so that recalling it costs nothing. */
export interface Measured {
  readonly text: string;
  readonly bytes: number;
}

export const measured = (text: string): Measured => ({ text, bytes: byteLength(text) });

/** Lengths are in UTF-16 units. A negative one reaches left of the cursor. */
export class TypedText {
  before = "";
  after = "";
  private bytes = 0;

  get whole(): Measured {
    return { text: this.before + this.after, bytes: this.bytes };
  }

  /** Leaves the cursor at the end. */
  set whole({ text, bytes }: Measured) {
    this.before = text;
    this.after = "";
    this.bytes = bytes;
  }

  /** False if there is no room. */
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

  /** Accents go with their letter, since the screen cannot show or rub out one without the other. */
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
