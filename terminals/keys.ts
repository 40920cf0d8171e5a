// Decodes the bytes from a keyboard into keys: characters, Enter, Tab and the editing keys.
//
// The decoder takes one byte at a time and never looks ahead. The result is therefore the same
// wherever the network splits a character, a line ending or an escape sequence (the code ESC and
// the few characters after it). The decoder has no clock. Instead the host marks pauses in the
// input, and those marks distinguish the Esc key from the start of a sequence.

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
 * One decoded key. The kind `tab` is a Tab that a person pressed; a pasted tab is a `character`.
 * `inSecret` is the text that the key adds when a password is being typed. If that text were
 * dropped, two different passwords could become the same.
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

/** The character that replaces bytes that are not valid UTF-8. */
export const REPLACEMENT = "\ufffd";
const REPLACEMENT_BYTES = [0xef, 0xbf, 0xbd];

/**
 * The most characters kept of an escape sequence. No key or status report is this long. A
 * terminal's reply to a query may be longer, and the rest of the reply is skipped.
 */
const SPELLING_LIMIT = 256;

/** The most bytes that typing can deliver at once, even on a slow network. More is a paste. */
const BURST_LIMIT = 256;

/**
 * The code that marks a pressed Tab in the queue of unread input. The code of ^C is free for this
 * use, because a real ^C acts as soon as it arrives and is never queued.
 */
const PRESSED_TAB = CONTROL_C;

/**
 * Returns newly arrived bytes, with each Tab that a person pressed replaced by `PRESSED_TAB`. A
 * person waits to see what Tab does, so a pressed Tab comes at the end of a short burst that has no
 * line ending. In a paste or a script, more text follows at once. The difference can be seen only
 * at the moment when the bytes arrive.
 */
export function markPressedTabs(bytes: Uint8Array): Uint8Array {
  if (bytes.at(-1) !== TAB || bytes.length > BURST_LIMIT) return bytes;
  if (bytes.includes(RETURN) || bytes.includes(LINE_FEED)) return bytes;
  return Uint8Array.from(bytes).fill(PRESSED_TAB, bytes.findLastIndex((byte) => byte !== TAB) + 1);
}

const isPrintingAscii = (byte: number): boolean => byte >= 0x20 && byte < DELETE;
const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/**
 * Returns a UTF-8 character's length in bytes, which is the number of leading ones in its first
 * byte.
 */
const announcedLength = (first: number): number => Math.clz32(~(first << 24));

/** An escape sequence that has begun but not yet ended. */
interface Sequence {
  /** The characters that have followed the ESC so far. */
  spelling: string;
  /** Whether another ESC came just before. rxvt and PuTTY send Alt with an arrow in that way. */
  readonly alt: boolean;
  /** Whether a short pause has followed the sequence's latest byte. */
  paused: boolean;
  /**
   * The control string (a terminal's reply in text) that was in progress when this ESC arrived. If
   * a backslash comes next, the ESC and the backslash end that string.
   */
  readonly openString: string | undefined;
}

export class KeyDecoder {
  private afterReturn = false;
  private sequence: Sequence | undefined;
  /**
   * Whether a bracketed paste is in progress: text that the terminal has marked as pasted. The only
   * editing keys that work in a paste are erase and kill.
   */
  private pasting = false;
  /** The bytes received so far of a UTF-8 character that has several bytes. */
  private partial: number[] = [];

  constructor(private readonly press: (key: Key) => void) {}

  /** Decodes one more byte, and calls `press` for each key that the byte completes. */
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
      // A byte that cannot continue a sequence ends the sequence and is then decoded normally. A
      // stray ESC therefore never swallows an Enter.
      const alt = this.afterEscape;
      this.abandonSequence();
      if (byte > DELETE) this.takeUtf8Byte(byte);
      else this.takeAscii(byte, alt);
    }
  }

  /** Whether the last byte was an ESC with no pause after it, as when Alt is held down. */
  private get afterEscape(): boolean {
    return this.sequence?.spelling === "" && !this.sequence.paused;
  }

  private takePause(pause: number): void {
    if (pause === LONG_PAUSE) {
      this.abandonSequence();
      // A long pause also ends a paste. Otherwise a paste whose closing mark was lost would turn
      // the editing keys off permanently.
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

  /** Adds a byte to the sequence. Returns false if the byte is not part of the sequence. */
  private continueSequence(sequence: Sequence, byte: number): boolean {
    const { spelling, openString } = sequence;
    // A control string ends with BELL, or with ESC and a backslash.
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

  /**
   * Handles a control string that ended without its terminator. If the string looks like a
   * terminal's reply, all of it counts as one unknown key. Otherwise its first character was a key
   * pressed with Alt, and the rest was ordinary typing.
   */
  private abandonString(string: string): void {
    const dropped = isReply(string) ? string : string.slice(0, 1);
    this.press({ kind: "unknown", inSecret: dropped });
    this.type(string.slice(dropped.length));
  }

  private pressBySpelling(spelling: string, alt: boolean): void {
    const kind = keyForSpelling(spelling, alt);
    if (kind === undefined || kind === "page back" || kind === "page forward") return;
    if (kind === "paste begins" || kind === "paste ends") this.pasting = kind === "paste begins";
    // A one-letter spelling is Alt with that letter. In a password, the letter is kept.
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

  /**
   * Decodes the collected bytes. Invalid UTF-8 becomes U+FFFD, which the user can see and erase.
   */
  private finishCharacter(): void {
    const bytes = this.partial;
    if (bytes.length === 0) return;
    this.partial = [];
    const typedAsSuch = REPLACEMENT_BYTES.every((byte, at) => byte === bytes[at]);
    for (const character of decodeText(Uint8Array.from(bytes))) {
      const notUtf8 = character === REPLACEMENT && !typedAsSuch;
      // Two bytes that are a control code in UTF-8 may have been two printing characters in the
      // Windows-1252 encoding, so a password does not drop them silently.
      if (/\p{Cc}/u.test(character)) this.press({ kind: "unknown", inSecret: REPLACEMENT });
      else this.press({ kind: "character", character, notUtf8 });
    }
  }
}
