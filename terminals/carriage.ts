// The printing half of a terminal: what is about to be sent, and the column it leaves the cursor in.
//
// The column tells where a typed line begins, and whether a notice needs a new line. It goes on
// counting past the screen's edge.

import { widthOf } from "../base/character-width.js";
import { encodeText } from "../base/utf8.js";

export const TAB_STOP = 8;

/** Whether a character is drawn on the one before it, as an accent is. */
export const isCombining = (character: string): boolean =>
  character !== "\t" && widthOf(character) === 0;

function columnAfter(column: number, character: string): number {
  if (character === "\r") return 0;
  if (character === "\b") return Math.max(column - 1, 0);
  if (character === "\t") return column + TAB_STOP - (column % TAB_STOP);
  return column + widthOf(character);
}

/** Names in as many columns as fit, to be read downward. */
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

  print(text: string): void {
    this.unsent += text.replaceAll("\n", "\r\n");
    const lastLine = text.lastIndexOf("\n") + 1;
    if (lastLine > 0) this.column = 0;
    for (const character of text.slice(lastLine)) this.column = columnAfter(this.column, character);
  }

  freshLine(): void {
    if (this.column > 0) this.print("\n");
  }

  /** Sends output whose effect on the column only the caller knows. */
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
