// The output side of a terminal. A `Carriage`, named after the moving part of a typewriter,
// collects the text that is about to be sent and keeps track of the column in which that text
// leaves the cursor.
//
// The column shows where a typed line begins, and whether a notice must start a new line first. The
// carriage does not know the screen's width, so the column keeps counting past the screen's edge.

import { widthOf } from "../base/character-width.js";
import { encodeText } from "../base/utf8.js";

/** The number of columns from one tab stop to the next. */
export const TAB_STOP = 8;

/** Returns whether a character is drawn on top of the one before it, as an accent is. */
export const isCombining = (character: string): boolean =>
  character !== "\t" && widthOf(character) === 0;

function columnAfter(column: number, character: string): number {
  if (character === "\r") return 0;
  if (character === "\b") return Math.max(column - 1, 0);
  if (character === "\t") return column + TAB_STOP - (column % TAB_STOP);
  return column + widthOf(character);
}

/** Lays out names in as many columns as fit in `width`. The names are in order down each column. */
export function inColumns(names: readonly string[], width: number): string {
  const lengthOf = (name: string): number => [...name].reduce(columnAfter, 0);
  const pitch = Math.max(...names.map(lengthOf)) + 2;
  const height = Math.ceil(names.length / Math.max(1, Math.floor(width / pitch)));
  const padded = names.map((name) => name + " ".repeat(pitch - lengthOf(name)));
  const row = (number: number): string => padded.filter((_, at) => at % height === number).join("");
  return Array.from({ length: height }, (_, number) => `${row(number).trimEnd()}\n`).join("");
}

export class Carriage {
  column = 0;
  private unsent = "";

  get unsentLength(): number {
    return this.unsent.length;
  }

  /** Adds text to the unsent output, with each newline as carriage return and line feed. */
  print(text: string): void {
    this.unsent += text.replaceAll("\n", "\r\n");
    const lastLine = text.lastIndexOf("\n") + 1;
    if (lastLine > 0) this.column = 0;
    for (const character of text.slice(lastLine)) this.column = columnAfter(this.column, character);
  }

  /** Starts a new line, unless the cursor is already at the start of one. */
  freshLine(): void {
    if (this.column > 0) this.print("\n");
  }

  /**
   * Adds output unchanged, such as an escape sequence that moves the cursor. The carriage cannot
   * work out the effect of such output, so `column` says where the cursor ends up.
   */
  printRaw(output: string, column: number): void {
    this.unsent += output;
    this.column = column;
  }

  takeUnsent(): Uint8Array {
    const bytes = encodeText(this.unsent);
    this.unsent = "";
    return bytes;
  }
}
