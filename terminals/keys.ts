// Turns the bytes from a keyboard into keys.
//
// The decoder takes one byte at a time and never looks ahead, so it makes no difference where the
// network splits a character, a line ending or an escape sequence.

import { decodeText } from "../emu/words.js";

export type EditingKey =
  | ("left" | "right" | "word left" | "word right" | "home" | "end" | "up" | "down")
  | ("erase" | "delete" | "erase word" | "kill" | "kill rest" | "clear");

/** A `tab` is one that a person pressed. Any other is a character. */
export type Key =
  | { readonly kind: "character"; readonly character: string }
  | { readonly kind: "enter" }
  | { readonly kind: "tab" }
  | { readonly kind: EditingKey };

export const NUL = 0x00;
export const CONTROL_C = 0x03;
export const BACKSPACE = 0x08;
const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
export const CONTROL_U = 0x15;
const ESCAPE = 0x1b;
const DELETE = 0x7f;

/** Each key by what it sends: a control code, or what follows ESC, in the forms of all terminals. */
const SPELLINGS: Partial<Record<EditingKey, string>> = {
  left: "^B [D OD",
  right: "^F [C OC",
  up: "^P [A OA",
  down: "^N [B OB",
  home: "^A [H OH [1~ [7~",
  end: "^E [F OF [4~ [8~",
  "word left": "[1;5D [1;3D Od",
  "word right": "[1;5C [1;3C Oc",
  delete: "[3~",
  "erase word": "^W",
  "kill rest": "^K",
  clear: "^L",
};
const EDITING_KEYS = new Map(
  Object.entries(SPELLINGS).flatMap(([key, spellings]) =>
    spellings.split(" ").map((spelling) => [spelling, key as EditingKey]),
  ),
);
const PASTE_BEGINS = "[200~";
const PASTE_ENDS = "[201~";

/** Longer than any sequence that means something. The rest of one is skipped, and not kept. */
const SPELLING_LIMIT = 8;

/** More bytes than this in one arrival are a paste, however slow the network. */
const BURST_LIMIT = 256;

/** A ^C acts on arrival and never waits in the type-ahead, so its code is free to mark a Tab. */
const PRESSED_TAB = CONTROL_C;

/**
 * Marks the Tabs that a person pressed, which can be told only on arrival: he waits to see what a
 * Tab does, so it ends a short burst within one line. A paste or a script runs straight on.
 */
export function markPressedTabs(bytes: Uint8Array): Uint8Array {
  if (bytes.at(-1) !== TAB || bytes.length > BURST_LIMIT) return bytes;
  if (bytes.includes(RETURN) || bytes.includes(LINE_FEED)) return bytes;
  return Uint8Array.from(bytes).fill(PRESSED_TAB, bytes.findLastIndex((byte) => byte !== TAB) + 1);
}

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
  private spelling = "";
  /** Between the marks of a bracketed paste, nothing is an editing key but erase and kill. */
  private pasting = false;
  /** The bytes so far of a character that takes several. */
  private partial: number[] = [];

  constructor(private readonly press: (key: Key) => void) {}

  take(byte: number): void {
    const afterReturn = this.afterReturn;
    this.afterReturn = byte === RETURN;
    if (afterReturn && byte === LINE_FEED) return;
    if (!isContinuation(byte)) this.finishCharacter();

    if (this.sequence !== "none" && isPrintingAscii(byte)) {
      this.takeSequence(byte);
      return;
    }
    // Any other byte cuts a sequence short, so that a stray ESC never swallows the Enter key.
    this.sequence = byte === ESCAPE ? "begun" : "none";
    this.spelling = "";
    if (byte > DELETE) this.takePart(byte);
    else this.takeAscii(byte);
  }

  private takeAscii(byte: number): void {
    if (byte === RETURN || byte === LINE_FEED) this.press({ kind: "enter" });
    else if (byte === BACKSPACE || byte === DELETE) this.press({ kind: "erase" });
    else if (byte === CONTROL_U) this.press({ kind: "kill" });
    else if (byte === PRESSED_TAB && !this.pasting) this.press({ kind: "tab" });
    else if (byte === PRESSED_TAB || byte === TAB)
      this.press({ kind: "character", character: "\t" });
    else if (isPrintingAscii(byte)) {
      this.press({ kind: "character", character: String.fromCharCode(byte) });
    } else this.pressSpelt(`^${String.fromCharCode(byte + 0x40)}`);
  }

  private takeSequence(byte: number): void {
    this.sequence = continued(this.sequence, byte);
    if (this.spelling.length < SPELLING_LIMIT) this.spelling += String.fromCharCode(byte);
    if (this.sequence !== "none") return;
    if (this.spelling === PASTE_BEGINS) this.pasting = true;
    else if (this.spelling === PASTE_ENDS) this.pasting = false;
    else this.pressSpelt(this.spelling);
  }

  private pressSpelt(spelling: string): void {
    const kind = EDITING_KEYS.get(spelling);
    if (kind !== undefined && !this.pasting) this.press({ kind });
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
