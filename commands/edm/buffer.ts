// The text that edm is editing, and the pointer into it.
//
// The pointer is on a line, or else in the gap after one: above the first line, past the last, or
// where lines have just been deleted. What is inserted goes in just after it. The text never grows
// past what a segment holds, so it can always be written.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { byteLength } from "../../base/utf8.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";

const sizeOf = (line: string): number => byteLength(line) + 1;

export class TextBuffer {
  /** Whether it has been changed since it was read or written. */
  changed = false;
  /** The number of the line that the pointer is on, or after. Lines count from 1. */
  number = 0;
  private onLine = false;
  private readonly lines: string[];
  private bytes: number;

  /** @param grow Told each length that the text is about to have, which it may refuse. */
  constructor(
    text: string,
    private readonly grow: (bytes: number) => void,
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

  get current(): string | undefined {
    return this.onLine ? this.lines[this.number - 1] : undefined;
  }

  /** Tells whether there is such a line. If not, the pointer stops at the top or the end. */
  moveTo(number: number): boolean {
    this.onLine = number >= 1 && number <= this.length;
    this.number = Math.max(0, Math.min(number, this.length));
    return this.onLine;
  }

  moveBy(count: number): boolean {
    return this.moveTo(this.number + count + (count < 0 && !this.onLine ? 1 : 0));
  }

  /** Moves on to the next line if the pointer is in a gap. It tells whether it is now on a line. */
  settle(): boolean {
    return this.onLine || this.moveBy(1);
  }

  /** Moves to the next line that passes a test, going round from the end to the top. */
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

  /** In a gap, this is an insertion. */
  replace(line: string): void {
    if (this.onLine) this.splice(this.number - 1, 1, [line]);
    else this.insert(line);
  }

  /** Deletes from the current line on, and gives the number of lines that there were to delete. */
  delete(count: number): number {
    if (!this.settle()) return 0;
    const deleted = Math.min(count, this.length - this.number + 1);
    this.splice(--this.number, deleted, []);
    this.onLine = false;
    return deleted;
  }

  private splice(index: number, count: number, added: readonly string[]): void {
    const total = (lines: readonly string[]): number =>
      lines.reduce((sum, line) => sum + sizeOf(line), 0);
    const bytes = this.bytes + total(added) - total(this.lines.slice(index, index + count));
    if (bytes > SEGMENT_CHARACTERS && bytes > this.bytes) throw tooLong();
    this.grow(bytes);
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
