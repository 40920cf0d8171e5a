// Turns the bytes from a keyboard into keys.
//
// The decoder takes one byte at a time and never looks ahead, so it makes no difference where the
// network splits a character, a line ending or an escape sequence.

import { decodeText } from "../emu/words.js";

export type Key =
  | { readonly kind: "character"; readonly character: string }
  | { readonly kind: "enter" | "erase" | "kill" };

export const NUL = 0x00;
export const CONTROL_C = 0x03;
export const BACKSPACE = 0x08;
const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
export const CONTROL_U = 0x15;
const ESCAPE = 0x1b;
const DELETE = 0x7f;

/** How far into an escape sequence the decoder is. */
type Sequence = "none" | "begun" | "bracket" | "parameters";

const isPrintingAscii = (byte: number): boolean => byte >= 0x20 && byte < DELETE;
const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** In UTF-8, a first byte has as many leading ones as its character has bytes. */
const announcedLength = (first: number): number => Math.clz32(~(first << 24));

/** The state after one more byte of an escape sequence, by the grammar of ECMA-48. */
function continued(sequence: Sequence, byte: number): Sequence {
  const character = String.fromCharCode(byte);
  if (sequence === "begun") {
    if (character === "[") return "bracket";
    return character === "O" || character < "0" ? "parameters" : "none";
  }
  // The function keys of the Linux console send ESC [ [ and a letter.
  if (sequence === "bracket" && character === "[") return "parameters";
  return character < "@" ? "parameters" : "none";
}

export class KeyDecoder {
  private afterReturn = false;
  private sequence: Sequence = "none";
  /** The bytes so far of a character that takes several. */
  private partial: number[] = [];

  constructor(private readonly press: (key: Key) => void) {}

  take(byte: number): void {
    const afterReturn = this.afterReturn;
    this.afterReturn = byte === RETURN;
    if (afterReturn && byte === LINE_FEED) return;
    if (!isContinuation(byte)) this.finishCharacter();

    if (this.sequence !== "none" && isPrintingAscii(byte)) {
      this.sequence = continued(this.sequence, byte);
      return;
    }
    // Any other byte cuts a sequence short, so that a stray ESC never swallows the Enter key.
    this.sequence = byte === ESCAPE ? "begun" : "none";
    if (byte > DELETE) this.takePart(byte);
    else this.takeAscii(byte);
  }

  private takeAscii(byte: number): void {
    if (byte === RETURN || byte === LINE_FEED) this.press({ kind: "enter" });
    else if (byte === BACKSPACE || byte === DELETE) this.press({ kind: "erase" });
    else if (byte === CONTROL_U) this.press({ kind: "kill" });
    else if (byte === TAB || isPrintingAscii(byte)) {
      this.press({ kind: "character", character: String.fromCharCode(byte) });
    }
  }

  private takePart(byte: number): void {
    this.partial.push(byte);
    if (this.partial.length >= announcedLength(this.partial[0] ?? byte)) this.finishCharacter();
  }

  /** Bytes that are not UTF-8 become U+FFFD, which the typist can see and erase. */
  private finishCharacter(): void {
    if (this.partial.length === 0) return;
    const text = decodeText(Uint8Array.from(this.partial));
    this.partial = [];
    for (const character of text) {
      if (!/\p{Cc}/u.test(character)) this.press({ kind: "character", character });
    }
  }
}
