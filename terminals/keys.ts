// Turns the bytes from a keyboard into keys.
//
// The decoder takes one byte at a time and never looks ahead, so it makes no difference where the
// network splits a character, a line ending or an escape sequence. It has no clock: the host marks
// the pauses that tell a lone ESC from the start of a sequence.

import { decodeText } from "../base/utf8.js";
import { LONG_PAUSE, SHORT_PAUSE } from "./connection.js";
import {
  canContinue,
  isComplete,
  isControlString,
  isReply,
  survivesShortPause,
} from "./escape-sequence.js";
import { type EditingKey, isUnusedKey, keyForSpelling } from "./key-table.js";

/**
 * A `tab` is one that a person pressed. Any other is a character. `inSecret` is the text that a key
 * adds to a password, where dropping it would make different passwords equal.
 */
export type Key =
  | { readonly kind: "character"; readonly character: string; readonly notUtf8?: boolean }
  | { readonly kind: "enter" }
  | { readonly kind: "tab" }
  | { readonly kind: "unknown"; readonly inSecret: string }
  | { readonly kind: EditingKey; readonly inSecret?: string };

export const NUL = 0x00;
export const CONTROL_C = 0x03;
const BELL = 0x07;
export const BACKSPACE = 0x08;
const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
export const CONTROL_Q = 0x11;
export const CONTROL_S = 0x13;
export const CONTROL_U = 0x15;
export const ESCAPE = 0x1b;
const BACKSLASH = 0x5c;
const DELETE = 0x7f;

/** The character that stands for bytes that are not UTF-8. */
export const REPLACEMENT = "\ufffd";
const REPLACEMENT_BYTES = [0xef, 0xbf, 0xbd];

/** Longer than any key or report. A terminal's reply may be longer, and its rest is skipped. */
const SPELLING_LIMIT = 256;

/** More bytes than this in one arrival are a paste, however slow the network. */
const BURST_LIMIT = 256;

/** A ^C acts on arrival and never waits in the type-ahead, so its code is free to mark a Tab. */
const PRESSED_TAB = CONTROL_C;

/**
 * Marks the Tabs that a person pressed, which can be told only on arrival: they wait to see what a
 * Tab does, so it ends a short burst within one line. A paste or a script runs straight on.
 */
export function markPressedTabs(bytes: Uint8Array): Uint8Array {
  if (bytes.at(-1) !== TAB || bytes.length > BURST_LIMIT) return bytes;
  if (bytes.includes(RETURN) || bytes.includes(LINE_FEED)) return bytes;
  return Uint8Array.from(bytes).fill(PRESSED_TAB, bytes.findLastIndex((byte) => byte !== TAB) + 1);
}

const isPrintingAscii = (byte: number): boolean => byte >= 0x20 && byte < DELETE;
const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** In UTF-8, a first byte has as many leading ones as its character has bytes. */
const announcedLength = (first: number): number => Math.clz32(~(first << 24));

/** An escape sequence that has begun. */
interface Sequence {
  spelling: string;
  /** Another ESC came just before, which is how rxvt and PuTTY send Alt with an arrow. */
  readonly alt: boolean;
  /** A short pause has followed its last byte. */
  paused: boolean;
  /** The control string that this ESC ends, if a backslash comes next. */
  readonly openString: string | undefined;
}

export class KeyDecoder {
  private afterReturn = false;
  private sequence: Sequence | undefined;
  /** Between the marks of a bracketed paste, nothing is an editing key but erase and kill. */
  private pasting = false;
  /** The bytes so far of a character that takes several. */
  private partial: number[] = [];

  constructor(private readonly press: (key: Key) => void) {}

  take(byte: number): void {
    if (byte === SHORT_PAUSE || byte === LONG_PAUSE) {
      this.takePause(byte);
      return;
    }
    const afterReturn = this.afterReturn;
    this.afterReturn = byte === RETURN;
    if (afterReturn && byte === LINE_FEED) return;
    if (!isContinuation(byte)) this.finishCharacter();

    if (byte === ESCAPE) this.beginSequence();
    else if (this.sequence === undefined || !this.continueSequence(this.sequence, byte)) {
      // A byte that does not belong cuts a sequence short, so a stray ESC never swallows Enter.
      const alt = this.afterEscape;
      this.abandonSequence();
      if (byte > DELETE) this.takeUtf8Byte(byte);
      else this.takeAscii(byte, alt);
    }
  }

  /** Whether an ESC by itself has only just come, as it does when Alt is held. */
  private get afterEscape(): boolean {
    return this.sequence?.spelling === "" && !this.sequence.paused;
  }

  private takePause(pause: number): void {
    if (pause === LONG_PAUSE) {
      this.abandonSequence();
      // A paste whose closing mark was lost must not turn the editing keys off for good.
      this.pasting = false;
    } else if (this.sequence !== undefined) this.sequence.paused = true;
  }

  private takeAscii(byte: number, alt = false): void {
    if (byte === PRESSED_TAB && !this.pasting) this.press({ kind: "tab" });
    else if (byte === PRESSED_TAB || byte === TAB) this.type("\t");
    else if (isPrintingAscii(byte)) this.type(String.fromCharCode(byte));
    else this.pressBySpelling(`^${String.fromCharCode(byte ^ 0x40)}`, alt);
  }

  private type(text: string): void {
    for (const character of text) this.press({ kind: "character", character });
  }

  private beginSequence(): void {
    const { afterEscape: alt, sequence } = this;
    const openString =
      sequence && isControlString(sequence.spelling) ? sequence.spelling : undefined;
    if (openString === undefined) this.abandonSequence();
    this.sequence = { spelling: "", alt, paused: false, openString };
  }

  /** False if the byte is not part of the sequence. */
  private continueSequence(sequence: Sequence, byte: number): boolean {
    const { spelling, openString } = sequence;
    if (
      openString === undefined ? byte === BELL && isControlString(spelling) : byte === BACKSLASH
    ) {
      this.sequence = undefined;
      const string = openString ?? spelling;
      if (!isReply(string)) this.press({ kind: "unknown", inSecret: string });
      return true;
    }
    if (openString !== undefined) {
      this.abandonString(openString);
      this.sequence = { ...sequence, openString: undefined };
      return this.continueSequence(this.sequence, byte);
    }
    if (byte > DELETE && isReply(spelling)) return true;
    const character = String.fromCharCode(byte);
    if (!isPrintingAscii(byte) || !canContinue(spelling, character)) return false;
    if (sequence.paused && !survivesShortPause(spelling, character)) return false;
    sequence.paused = false;
    if (spelling.length >= SPELLING_LIMIT) return isReply(spelling);
    sequence.spelling += character;
    if (isComplete(sequence.spelling)) this.finishSequence(sequence);
    return true;
  }

  private finishSequence({ spelling, alt }: Sequence): void {
    this.sequence = undefined;
    if (keyForSpelling(spelling) !== undefined) this.pressBySpelling(spelling, alt);
    else if (!isUnusedKey(spelling)) this.press({ kind: "unknown", inSecret: spelling });
  }

  private abandonSequence(): void {
    const { spelling = "", openString } = this.sequence ?? {};
    this.sequence = undefined;
    if (openString !== undefined) this.abandonString(openString);
    else if (isControlString(spelling)) this.abandonString(spelling);
    else if (spelling !== "") this.press({ kind: "unknown", inSecret: spelling });
  }

  /** A string with no terminator was a broken reply, or else Alt with a key and then typing. */
  private abandonString(string: string): void {
    const dropped = isReply(string) ? string : string.slice(0, 1);
    this.press({ kind: "unknown", inSecret: dropped });
    this.type(string.slice(dropped.length));
  }

  private pressBySpelling(spelling: string, alt: boolean): void {
    const kind = keyForSpelling(spelling, alt);
    if (kind === undefined || kind === "page back" || kind === "page forward") return;
    if (kind === "paste begins" || kind === "paste ends") this.pasting = kind === "paste begins";
    else if (spelling.length === 1) {
      this.press({ kind: this.pasting || kind === "enter" ? "unknown" : kind, inSecret: spelling });
    } else if (!this.pasting || kind === "enter" || kind === "erase" || kind === "kill") {
      this.press({ kind });
    }
  }

  private takeUtf8Byte(byte: number): void {
    this.partial.push(byte);
    if (this.partial.length >= announcedLength(this.partial[0] ?? byte)) this.finishCharacter();
  }

  /** Bytes that are not UTF-8 become U+FFFD, which the typist can see and erase. */
  private finishCharacter(): void {
    const bytes = this.partial;
    if (bytes.length === 0) return;
    this.partial = [];
    const typedAsSuch = REPLACEMENT_BYTES.every((byte, at) => byte === bytes[at]);
    for (const character of decodeText(Uint8Array.from(bytes))) {
      const notUtf8 = character === REPLACEMENT && !typedAsSuch;
      // The two bytes of a control code in UTF-8 are two printing characters in Windows-1252.
      if (/\p{Cc}/u.test(character)) this.press({ kind: "unknown", inSecret: REPLACEMENT });
      else this.press({ kind: "character", character, notUtf8 });
    }
  }
}
