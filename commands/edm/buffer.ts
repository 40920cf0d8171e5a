// The text that the editor edm is working on, and the pointer that marks the user's place in it.
//
// The pointer is either on a line or in a gap. It is in a gap when it is above the first line, past
// the last line, or where lines have just been deleted. A new line is inserted just after the
// pointer. The text never grows larger than a segment, so it is never too long to write.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { byteLength } from "../../base/utf8.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";

/** Returns the number of bytes that a line takes, including its newline. */
const sizeOf = (line: string): number => byteLength(line) + 1;

export class TextBuffer {
  /** Whether the text has changed since it was last read or written. */
  changed = false;
  /**
   * The number of the line that the pointer is on, counting from 1. In a gap, this is the number of
   * the line before the gap, or 0 above the first line.
   */
  number = 0;
  private onLine = false;
  private readonly lines: string[];
  private bytes: number;

  /**
   * @param beforeResize Called with the new length in bytes before each change. It may throw a
   * refusal, which prevents the change.
   */
  constructor(
    text: string,
    private readonly beforeResize: (bytes: number) => void,
  ) {
    this.lines = text === "" ? [] : text.replace(/\n$/, "").split("\n");
    this.bytes = byteLength(this.text);
  }

  get text(): string {
    return this.lines.length === 0 ? "" : `${this.lines.join("\n")}\n`;
  }

  get length(): number {
    return this.lines.length;
  }

  /** The line that the pointer is on, or undefined if the pointer is in a gap. */
  get current(): string | undefined {
    return this.onLine ? this.lines[this.number - 1] : undefined;
  }

  /**
   * Moves the pointer to a line, and returns whether that line exists. If it does not, the pointer
   * stops above the first line or past the last.
   */
  moveTo(number: number): boolean {
    this.onLine = number >= 1 && number <= this.length;
    this.number = Math.max(0, Math.min(number, this.length));
    return this.onLine;
  }

  /** Moves down `count` lines, or up if it is negative. Returns whether a line is there. */
  moveBy(count: number): boolean {
    return this.moveTo(this.number + count + (count < 0 && !this.onLine ? 1 : 0));
  }

  /** Moves to the next line if the pointer is in a gap. Returns whether it is then on a line. */
  leaveGap(): boolean {
    return this.onLine || this.moveBy(1);
  }

  /**
   * Moves to the next line that passes a test, continuing from the top after the last line. Returns
   * false, and leaves the pointer where it was, if no line passes.
   */
  seek(test: (line: string) => boolean): boolean {
    for (let step = 0; step < this.length; step++) {
      const index = (this.number + step) % this.length;
      if (test(this.lines[index] ?? "")) return this.moveTo(index + 1);
    }
    return false;
  }

  insert(line: string): void {
    this.splice(this.number, 0, [line]);
    this.moveTo(this.number + 1);
  }

  /** Replaces the current line, or inserts the new line if the pointer is in a gap. */
  replace(line: string): void {
    if (this.onLine) this.splice(this.number - 1, 1, [line]);
    else this.insert(line);
  }

  /** Deletes up to `count` lines, starting at the pointer. Returns how many were deleted. */
  delete(count: number): number {
    if (!this.leaveGap()) return 0;
    const deleted = Math.min(count, this.length - this.number + 1);
    this.splice(--this.number, deleted, []);
    this.onLine = false;
    return deleted;
  }

  /**
   * Replaces `count` lines with `added`. Every change to the text is made here, after its new size
   * has been checked, so a refused change leaves the text as it was.
   */
  private splice(index: number, count: number, added: readonly string[]): void {
    const total = (lines: readonly string[]): number =>
      lines.reduce((sum, line) => sum + sizeOf(line), 0);
    const bytes = this.bytes + total(added) - total(this.lines.slice(index, index + count));
    if (bytes > SEGMENT_CHARACTERS && bytes > this.bytes) throw tooLong();
    this.beforeResize(bytes);
    this.lines.splice(index, count, ...added);
    this.bytes = bytes;
    this.changed = true;
  }
}

export const tooLong = (): Refusal =>
  new Refusal(
    "limit_reached",
    `A segment holds at most ${grouped(SEGMENT_CHARACTERS)} characters, so that line was not taken`,
  );
